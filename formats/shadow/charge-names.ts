import { CHARGES, type ChargeId } from '../../market/settlement/ledger/charges.js';
import { fold } from '../suggest.js';

const OTHER_NAMES: Partial<Record<ChargeId, string[]>> = {
  'reserve-cost': ['reserve', 'reserves', 'operating reserve', 'operating reserves'],
  'regulation-cost': ['regulation'],
  'voltage-support': ['voltage support service', 'vss'],
  uplift: ['uplifts'],
  residual: ['residuals'],
  capacity: ['icap', 'ucap'],
};

/** Reads a charge's name however it is spelt. One that lbmp does not know keeps its first spelling. */
export function chargeNamer(): (text: string) => string {
  const names = new Map([
    ...Object.entries(CHARGES).map(([id, { title }]) => [fold(title), id] as const),
    ...Object.entries(OTHER_NAMES).flatMap(([id, others]) => others.map((name) => [fold(name), id] as const)),
    ...Object.keys(CHARGES).map((id) => [fold(id), id] as const),
  ]);
  return (text) => names.get(fold(text)) ?? (names.set(fold(text), text) && text);
}
