import { total } from '../arithmetic.js';
import type { Log } from '../findings.js';
import type { StoredLine } from '../stored.js';

/** Each kind of payment, together with the charges that Schedule 1 or 2.3 recovers it by. */
const POOLS = {
  'reserves and regulation':
    /^((day-ahead|real-time)-(regulation|spinning|non-synchronized|thirty-minute)$|self-supply-|(regulation|reserve)-cost)/,
  'guarantees and demand reductions':
    /^((day-ahead|real-time|pick-up)-guarantee|reliability-claim|demand-reduction|(local-|forecast-load-)?guarantee-cost)/,
  'margin assurance': /^(local-)?margin-assurance/,
  'import guarantees': /^import-guarantee/,
  'demand response': /^(local-)?demand-response/,
  'Special Case Resource guarantees': /^(local-)?scr-guarantee/,
  'alternate fuel': /^local-rule-/,
  'non-ISO facilities': /^non-iso-facilities/,
  'Financial Impact Charges': /financial-impact/,
};

/** Every uplift recovers exactly what it paid for, so none can leak into the residual. */
export function checkPools(log: Log, lines: StoredLine[]): void {
  for (const [name, isIn] of Object.entries(POOLS)) {
    const own = lines.filter(({ charge }) => isIn.test(charge));
    if (own.length === 0) continue;
    const cents = total(own, (line) => total(line.cents, (amount) => amount));
    log.equal('ledger', name, 'what is paid less what is recovered', cents / 100, 0, 0);
  }
}
