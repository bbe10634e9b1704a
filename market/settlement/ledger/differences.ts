import { posted, sum } from '../../numbers.js';
import { ensure, keyOf, type LedgerLine, sortedBy } from './ledger.js';

export interface Figures {
  quantity: number;
  cents: number;
}

export interface Difference extends Pick<LedgerLine, 'account' | 'charge' | 'item'> {
  before: Figures;
  after: Figures;
}

/** The lines whose amounts differ between two versions. A line that one of them lacks counts as zero there. */
export function differences(before: readonly LedgerLine[], after: readonly LedgerLine[]): Difference[] {
  const found = new Map<string, Difference>();
  for (const [side, lines] of [
    ['before', before],
    ['after', after],
  ] as const) {
    for (const line of lines) {
      const { account, charge, item } = line;
      const blank = (): Difference => ({
        account,
        charge,
        item,
        before: { quantity: 0, cents: 0 },
        after: { quantity: 0, cents: 0 },
      });
      const figures = ensure(found, keyOf(line), blank)[side];
      figures.quantity = posted(figures.quantity + sum(line.quantities));
      figures.cents += sum(line.cents);
    }
  }
  return sortedBy(found.values(), keyOf).filter((line) => line.before.cents !== line.after.cents);
}
