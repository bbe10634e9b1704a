import { z } from 'zod';
import { type Neighbour, NeighbourError } from '../../activities/steps/neighbour.js';
import { isoTime } from '../../market/calendar/time.js';
import type { CheckoutRequest, Confirmation } from '../../market/interchange/checkout.js';

const ANSWER_WITHIN_MS = 5000;
/** By error name. Other messages are left out, since one about a header would quote the token. */
const WHY: Record<string, string> = {
  TimeoutError: 'it did not answer in time',
  SyntaxError: 'its answer is not JSON',
};

const answerSchema = z.object({
  confirmations: z.array(
    z.object({
      transaction: z.string(),
      confirmedMw: z.number().min(0),
      withinCustomerControl: z.boolean().default(false),
      reason: z.string().max(500).optional(),
    }),
  ),
});

function bodyOf({ area, start, end, schedules }: CheckoutRequest): string {
  const transactions = schedules.map(({ transaction: { id, customer, source, sink, firm }, scheduledMw }) => ({
    transaction: id,
    ...{ customer, source, sink, firm, scheduledMw },
  }));
  return JSON.stringify({ area, start: isoTime(start), end: isoTime(end), transactions });
}

async function post(url: string, request: CheckoutRequest): Promise<Confirmation[]> {
  // Read here and never stored: settings go into artifacts.
  const token = process.env.LBMP_CHECKOUT_TOKEN;
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
    body: bodyOf(request),
    redirect: 'error',
    signal: AbortSignal.timeout(ANSWER_WITHIN_MS),
  });
  const text = await response.text();
  if (!response.ok) throw new NeighbourError(`it answered with status ${response.status}`);
  const answer = answerSchema.safeParse(JSON.parse(text));
  if (!answer.success) throw new NeighbourError(`its answer is not valid: ${z.prettifyError(answer.error)}`);
  const { confirmations } = answer.data;
  const stray = confirmations.find(
    (c) => !request.schedules.some(({ transaction }) => transaction.id === c.transaction),
  );
  if (stray)
    throw new NeighbourError(`its answer names ${JSON.stringify(stray.transaction)}, which was not asked about`);
  return confirmations;
}

/** The user's own endpoint. docs/transactions.md gives the request and the answer. */
export function httpNeighbour(url: string): Neighbour {
  return {
    confirm: (request) =>
      post(url, request).catch((error: Error) => {
        const why = error instanceof NeighbourError ? error.message : (WHY[error.name] ?? 'it could not be reached');
        throw new NeighbourError(`Checkout with ${request.area} at ${url} failed: ${why}`);
      }),
  };
}
