import type { ExternalInterface } from '../../case/system.js';
import { alike, own, total } from '../arithmetic.js';
import type { Range } from '../findings.js';
import { netImportMw, transactionMargin } from '../solve/interchange.js';
import { checkMargin } from '../solve/support.js';
import type { StoredRequest } from '../stored.js';
import { rounding } from '../tolerances.js';
import type { PassInView } from './views.js';

/** The change in net imports into an hour. Undefined when what flowed before it is not known. */
function rampMw({ scenes, previous }: PassInView, t: number, face?: ExternalInterface): number | undefined {
  const yesterday = previous?.hours
    .at(-1)
    ?.transactions.map(({ transaction, scheduledMw: mw }) => ({ transaction, mw }));
  const before = t > 0 ? scenes[t - 1].flowing : yesterday;
  return before && netImportMw(scenes[t], scenes[t].flowing, face) - netImportMw(scenes[t], before, face);
}

function checkRamp(view: PassInView, t: number, face: ExternalInterface | undefined, limitMw: number | null): void {
  const { log, clearing, flowing, system, layout } = view.scenes[t];
  const mostMw = limitMw ?? Infinity;
  const nearMw = rounding(2 * flowing.length + 2);
  const [intoMw, outOfMw] = [rampMw(view, t, face), rampMw(view, t + 1, face) ?? 0];
  if (intoMw !== undefined && limitMw !== null)
    log.atMost(
      'transactions',
      face?.id ?? 'all interfaces',
      'the change in net imports',
      Math.abs(intoMw),
      mostMw,
      nearMw,
    );
  const aboveMw = intoMw === undefined ? [-outOfMw] : [intoMw, -outOfMw];
  const range: Range = [
    aboveMw.some((mw) => mw >= mostMw - nearMw) ? -Infinity : 0,
    aboveMw.some((mw) => mw <= nearMw - mostMw) ? Infinity : 0,
  ];
  for (const { proxy, kind, congestion } of clearing.proxyConstraints) {
    const onFace = kind === 'interface-ramp' && system.proxies[layout.proxy(proxy)].externalInterface === face?.id;
    if (face ? onFace : kind === 'nyca-ramp')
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
  checkMargin(log, id, levels[0], free ? [0, transaction.mw] : [lowerMw, upperMw], margin / scenes.length, rounding(6));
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
  for (const face of system.externalInterfaces) checkRamp(view, t, face, face.rampMw);
  checkRamp(view, t, undefined, settings.interchange.nycaRampMw);
}
