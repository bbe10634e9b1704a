/** Bounds on input, far above real use, past which a reader refuses at once. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  /** All the files of one zip together, unpacked. */
  unpackedBytes: 2 * 2 ** 30,
  zipEntries: 2_000,
  settingsBytes: 2 ** 20,
  rows: 2_000_000,
  columns: 20_000,
  cells: 50_000_000,
  cellCharacters: 1_000_000,
  buses: 100_000,
  nesting: 16,
  offerSteps: 30,
  startUpCosts: 10,
  shortageSteps: 10,
  /** Offers, bids and transactions, once daily rows are repeated over the case's days. */
  timedEntries: 2_000_000,
  /** Further problems in one file are counted rather than listed. */
  problemsPerFile: 500,
} as const;

export function inMegabytes(bytes: number): string {
  return `${bytes / 2 ** 20} MB`;
}
