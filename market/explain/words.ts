import { amount } from '../words.js';

/** An amount to two decimals, unless told otherwise. */
export const figure = (value: number, decimals = 2): string => amount(value, decimals);

/** With no trailing zeros. */
export function trimmed(value: number, decimals: number): string {
  return amount(value, decimals).replace(/\.?0+$/, '');
}

export function mw(value: number): string {
  return `${trimmed(value, 2)} MW`;
}

/** "A", "A and B", "A, B and C", or "A, B, C and 4 more". */
export function listed(names: readonly string[], most = 5): string {
  const items = names.length > most ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The time of day in an ISO time, with seconds only when there are some. */
export function clockOf(iso: string): string {
  return iso.slice(11, iso.slice(17, 19) === '00' ? 16 : 19);
}
