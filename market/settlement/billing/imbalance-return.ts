import { DAY, type Instant } from '../../calendar/time.js';
import { posted } from '../../numbers.js';
import { type BandImbalance, ensure, sortedBy } from '../ledger/ledger.js';

const RETURN_SECONDS = 30 * DAY;

/**
 * 6.4.1: an imbalance inside the band is undone by the same customer's opposite imbalances within 30 days, oldest
 * first. Gives what has lapsed unreturned by `until`, and what can still be returned.
 */
export function returnInKind(
  imbalances: BandImbalance[],
  until: Instant,
): { lapsed: BandImbalance[]; open: BandImbalance[] } {
  const queues = new Map<string, BandImbalance[]>();
  const lapsed: BandImbalance[] = [];
  const lapse = (queue: BandImbalance[], now: Instant): void => {
    while (queue.length > 0 && queue[0].at + RETURN_SECONDS < now) lapsed.push(...queue.splice(0, 1));
  };
  for (const imbalance of imbalances.toSorted((a, b) => a.at - b.at)) {
    const queue = ensure(queues, imbalance.customer, () => []);
    lapse(queue, imbalance.at);
    let { mwh } = imbalance;
    while (queue.length > 0 && queue[0].mwh * mwh < 0) {
      const net = posted(queue[0].mwh + mwh);
      const oldestRemains = net * mwh < 0;
      if (oldestRemains) queue[0] = { ...queue[0], mwh: net };
      else queue.shift();
      mwh = oldestRemains ? 0 : net;
    }
    if (mwh !== 0) queue.push({ ...imbalance, mwh });
  }
  for (const queue of queues.values()) lapse(queue, until);
  return { lapsed, open: sortedBy(queues, ([customer]) => customer).flatMap(([, queue]) => queue) };
}
