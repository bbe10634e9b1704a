import { contains } from '../../calendar/time.js';
import { own, total } from '../arithmetic.js';
import { addTo, type Bill, ISO, type Line } from './bill.js';
import type { BilledDay } from './day.js';
import { payerOf } from './deliveries.js';

/** Financial Impact Charges (4.5.3.2, 4.5.4.2) and the Import Curtailment Guarantee. */
export function billInterchange(bill: Bill, day: BilledDay): void {
  for (const [h, steps] of day.stepsIn.entries()) {
    const margins = new Map<string, Map<Line, number>>();
    for (const step of steps)
      for (const outcome of step.transactions) {
        const { transaction, failedMw, curtailedMw, withinCustomerControl } = outcome;
        const { id, customer, source, sink, firm, price } = transaction;
        if (payerOf(day, transaction, step.start) === ISO.payback) continue;
        const lbmpAt = (proxy: string): number => day.priceAt({ kind: 'proxy', id: proxy })(step).lbmp;
        const ends = [
          ['import', source, outcome.rtcSourceLbmp, 1],
          ['export', sink, outcome.rtcSinkLbmp, -1],
        ] as const;
        for (const [way, end, rtcLbmp, sign] of withinCustomerControl && failedMw !== 0 ? ends : []) {
          if (end.kind !== 'proxy' || rtcLbmp === undefined) continue;
          const rtdLbmp = own(step.rtdProxyLbmps ?? {}, end.id) ?? lbmpAt(end.id);
          const usd = failedMw * step.length * Math.max(sign * (rtdLbmp - rtcLbmp), 0);
          bill.line(customer, `${way}-financial-impact`, id).add(h, -usd);
        }
        if (!firm || curtailedMw === 0 || source.kind !== 'proxy' || sink.kind === 'proxy') continue;
        const path = JSON.stringify([source, sink]);
        const byLine = margins.get(path) ?? new Map<Line, number>();
        margins.set(path, byLine);
        const usd = curtailedMw * step.length * (lbmpAt(source.id) - Math.max(price ?? 0, 0));
        addTo(byLine, bill.line(customer, 'import-guarantee', id, ['import-guarantee-cost']), usd);
      }
    for (const byLine of margins.values()) for (const [line, usd] of byLine) line.add(h, Math.max(usd, 0));
  }
}

export function billTccs(bill: Bill, day: BilledDay): void {
  for (const tcc of day.billing.tccs) {
    const [from, to] = [day.priceAt(tcc.injection), day.priceAt(tcc.withdrawal)];
    for (const [h, hour] of day.hours.entries())
      if (contains(tcc, hour.start))
        bill.line(tcc.customer, 'tcc-payment', tcc.id).add(h, tcc.mw * (to(hour).congestion - from(hour).congestion));
  }
}

/** 4.1.8: the shadow price on the day-ahead flow that a watched constraint could not carry in real time. */
export function billStormWatch(bill: Bill, day: BilledDay): void {
  const { layout } = day;
  for (const step of day.steps)
    for (const { kind, facility, contingency, direction, outageFactors, flowMw, shadowPrice } of step.constraints) {
      const names = contingency === undefined ? [facility] : [facility, contingency];
      if (!names.some((name) => day.isDesignated('storm-watch', name, step))) continue;
      const { interfaceFlowsMw, branchFlowsMw } = day.hours[step.h];
      const k = layout.system.interfaces.findIndex(({ id }) => id === facility);
      const factors = [[facility, direction] as const, ...Object.entries(outageFactors ?? {})];
      const lostMw =
        kind === 'interface'
          ? direction * (interfaceFlowsMw[k] - step.interfaceFlowsMw[k])
          : total(factors, ([branch, factor]) => factor * (branchFlowsMw?.[layout.branch(branch)] ?? 0)) - flowMw;
      const usd = Math.max(lostMw, 0) * shadowPrice * step.length;
      bill.line(ISO.stormWatch, 'storm-watch-advance', facility).add(step.h, -usd);
    }
}
