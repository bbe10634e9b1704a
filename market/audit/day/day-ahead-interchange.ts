import type { ProxyConstraint } from '../../results/clearing.js';
import { alike, own, total } from '../arithmetic.js';
import { type Border, bordersOf } from '../borders.js';
import type { Range } from '../findings.js';
import { interchangeMw, transactionMargin } from '../solve/interchange.js';
import { checkMargin } from '../solve/support.js';
import type { StoredRequest } from '../stored.js';
import { rounding } from '../tolerances.js';
import type { PassInView } from './views.js';

type Ramped = Omit<Border, 'range'>;

/** The change in net imports into an hour. Undefined when what flowed before it is not known. */
function rampMw({ scenes, previous }: PassInView, t: number, border: Ramped): number | undefined {
  const yesterday = previous && {
    flowing: (previous.hours.at(-1)?.transactions ?? []).map(({ transaction, scheduledMw: mw }) => ({
      transaction,
      mw,
    })),
    clearing: { units: previous.closing },
  };
  const [before, now] = [scenes[t - 1] ?? yesterday, scenes[t]];
  if (!before) return undefined;
  return (
    interchangeMw(now, now.flowing, now.clearing.units, border) -
    interchangeMw(now, before.flowing, before.clearing.units, border)
  );
}

/** Checks a ramp limit, and says whether it holds imports or exports back in this hour. */
function checkRamp(view: PassInView, t: number, border: Ramped): { imports: boolean; exports: boolean } {
  const scene = view.scenes[t];
  const { log, clearing, flowing, layout } = scene;
  if (border.rampMw === null) return { imports: false, exports: false };
  const mostMw = border.rampMw;
  const nearMw = rounding(2 * (flowing.length + layout.externalGenerators.length) + 2);
  const [intoMw, outOfMw] = [rampMw(view, t, border), rampMw(view, t + 1, border) ?? 0];
  if (intoMw !== undefined) {
    // A ramp gives way to a derate or a shortage, by as much as the clearing reports.
    const toleranceMw = nearMw + (clearing.interchangeExcessMw ?? 0);
    log.atMost('transactions', border.id, 'the change in net imports', Math.abs(intoMw), mostMw, toleranceMw);
  }
  const aboveMw = intoMw === undefined ? [-outOfMw] : [intoMw, -outOfMw];
  return { imports: aboveMw.some((mw) => mw >= mostMw - nearMw), exports: aboveMw.some((mw) => mw <= nearMw - mostMw) };
}

function checkRamps(view: PassInView, t: number, kind: ProxyConstraint['kind'], borders: Ramped[]): void {
  const { log, clearing } = view.scenes[t];
  const held = borders.map((border) => ({ ...border, ...checkRamp(view, t, border) }));
  for (const { proxy, congestion } of clearing.proxyConstraints.filter((limit) => limit.kind === kind)) {
    const own = held.filter(({ proxies }) => proxies.includes(proxy));
    const range: Range = [
      own.some(({ imports }) => imports) ? -Infinity : 0,
      own.some(({ exports }) => exports) ? Infinity : 0,
    ];
    log.within('shadow-prices', proxy, `with no ${kind} binding that way, its price`, congestion, range, 0);
  }
}

/** A request is scheduled alike through its minimum run, and answers to the prices of those hours together. */
function checkRequest(view: PassInView, request: StoredRequest, onBids: boolean): void {
  const { transaction, first, last, lowerMw, upperMw } = request;
  const scenes = view.scenes.slice(first, last + 1);
  const [{ log, layout, facts }] = scenes;
  const { id, firm, source } = transaction;
  log.holds(
    'inputs',
    id,
    facts.transactions().some((bid) => alike(bid, transaction)),
    'it is not as it was bid',
  );
  log.within('transactions', id, 'its whole-MW schedule', request.scheduledMw, [0, transaction.mw], 0);
  if (layout.crossings(transaction).length === 0) return;
  const levels = scenes.map(({ clearing }) => own(clearing.transactionsMw, id) ?? NaN);
  for (const mw of levels.slice(1)) log.equal('transactions', id, 'later in its minimum run, it', mw, levels[0], 0);
  log.within(
    'transactions',
    id,
    'its schedule',
    levels[0],
    [Math.max(lowerMw, 0), Math.min(upperMw, transaction.mw)],
    rounding(1),
  );
  if (!onBids) return;
  // Pass 4 moves only between earlier passes; non-firm service may be withdrawn; a run begun yesterday goes on.
  const free = view.pass !== '4' && firm && transaction.start >= view.scenes[0].facts.span.start;
  // 16.3.3: a non-firm import's decremental bid is not used.
  const takesPrice = !firm && source.kind === 'proxy';
  const margin = total(scenes, (scene) => transactionMargin(scene, scene.clearing, transaction, takesPrice));
  // At a corner each hour is priced at its own next MW, and together those can be more than a run of hours is worth.
  const inward = total(layout.crossings(transaction), ({ sign }) => sign);
  const isAtCorners = scenes.length > 1 && inward * margin >= 0;
  const gain = isAtCorners ? 0 : margin / scenes.length;
  checkMargin(log, id, levels[0], free ? [0, transaction.mw] : [lowerMw, upperMw], gain, rounding(6));
}

export function checkDayAheadInterchange(view: PassInView, t: number, onBids: boolean): void {
  const { system, settings, facts, log } = view.scenes[t];
  const requests = view.solved.requests.filter(({ first, last }) => first <= t && t <= last);
  for (const request of requests) if (request.first === t) checkRequest(view, request, onBids);
  for (const { id } of facts.transactions()) {
    const considered = requests.some(({ transaction }) => transaction.id === id);
    const refused = view.result.notices.some(({ kind, message }) => kind === 'rejected-bid' && message.includes(id));
    log.holds('inputs', id, considered || refused, 'it was bid, but neither considered nor rejected');
  }
  checkRamps(view, t, 'interface-ramp', bordersOf(system, facts));
  const proxies = system.proxies.map(({ id }) => id);
  checkRamps(view, t, 'nyca-ramp', [{ id: 'all interfaces', proxies, rampMw: settings.interchange.nycaRampMw }]);
}
