import type { CheckoutRequest, Confirmation } from '../../market/interchange/checkout.js';

/** The control areas across the border, as checkout sees them. */
export interface Neighbour {
  /** Throws a NeighbourError when there is no usable answer. */
  confirm(request: CheckoutRequest): Promise<Confirmation[]>;
}

/** Says nothing against the step: it is tried again until the checkout deadline. */
export class NeighbourError extends Error {
  override readonly name = 'NeighbourError';
}
