import { own, total } from '../arithmetic.js';
import { addTo, type Bearer, type Bill, doubtOf, ISO, toCents, toPlaces } from './bill.js';
import type { BilledDay, Step } from './day.js';
import type { Supplier } from './supplier.js';

/** 4.5.3.4: a day-ahead reduction is paid as far as it is made, and the rest is charged for. */
export function billDemandReduction(bill: Bill, unit: Supplier): void {
  const { day, generator, price } = unit;
  const { id, customer, reducesLoad = '' } = generator;
  const server = day.layout.system.loads[day.layout.load(reducesLoad)].customer;
  const bearer: Bearer = ['demand-reduction-cost', unit.zone];
  for (const [h, { outputMw }] of unit.ahead.entries()) {
    const { lbmp } = price(day.hours[h]);
    const madeMwh = day.overHour(h, ({ i }) => unit.live[i].actualMw);
    const missingMwh = Math.max(0, outputMw - Math.max(madeMwh, 0));
    const shortMwh = toPlaces(missingMwh, 4);
    // The shortfall is kept to four decimals.
    const slack = doubtOf(missingMwh, 4) * (Math.abs(lbmp) + Math.abs(day.meanLbmp(h, price)));
    const enter = (account: string, head: string, usd: number): void =>
      bill.line(account, head, id, bearer).add(h, usd, slack);
    enter(customer, 'demand-reduction', (outputMw - shortMwh) * lbmp);
    enter(server, 'demand-reduction-imbalance', -shortMwh * lbmp);
    enter(customer, 'demand-reduction-imbalance', -shortMwh * Math.max(day.meanLbmp(h, price) - lbmp, 0));
    enter(ISO.demandReductions, 'demand-reduction-credit', shortMwh * lbmp);
    bill.line(ISO.demandReductions, 'unreduced-energy', id).add(h, -shortMwh * lbmp, slack);
  }
}

/** By hour, the part of a call that shows as the load's forecast less its meter. */
function shownShares(day: BilledDay, load: string): number[] {
  const k = day.layout.load(load);
  const resources = day.layout.system.demandResponse.filter((resource) => resource.load === load);
  return day.stepsIn.map((steps) => {
    const called = steps.filter(({ baselinesMw = {} }) => own(baselinesMw, load) !== undefined);
    const mwh = (mw: (step: Step) => number): number => total(called, (step) => mw(step) * step.length);
    const forecastMwh = mwh(({ baselinesMw = {} }) => baselinesMw[load]);
    const calledMwh = mwh(({ demandResponseMw }) => total(resources, ({ id }) => own(demandResponseMw, id) ?? 0));
    if (calledMwh <= Math.max(0.02 * forecastMwh, 0)) return 1;
    return Math.max(0, Math.min(1, (forecastMwh - mwh(({ loadsMw }) => loadsMw[k])) / calledMwh));
  });
}

/** Called demand response (6.1.9). Returns each customer's MWh of it. */
export function billDemandResponse(bill: Bill, day: BilledDay): Map<string, number> {
  const { layout } = day;
  const reducedMwh = new Map<string, number>();
  for (const { id, customer, program, price: offer, load } of layout.system.demandResponse) {
    const { zone, subzone } = day.areasOf(layout.system.loads[layout.load(load)]);
    const [price, shares] = [day.priceAt({ kind: 'zone', id: zone }), shownShares(day, load)];
    let [shortUsd, shortSlack, wasLocal] = [0, 0, false];
    for (const step of day.steps) {
      const calledMwh = (own(step.demandResponseMw, id) ?? 0) * step.length;
      const [mwh, doubtMwh] = [calledMwh * toPlaces(shares[step.h], 4), calledMwh * doubtOf(shares[step.h], 4)];
      if (mwh <= 0) continue;
      const [{ lbmp }, isLocal] = [price(step), day.isDesignated('local-reliability', id, step)];
      const bearer: Bearer = isLocal ? ['local-demand-response-cost', subzone] : ['demand-response-cost'];
      const rate = program === 'edrp' ? Math.max(offer, lbmp) : lbmp;
      bill.line(customer, 'demand-response', id, bearer).add(step.h, mwh * rate, doubtMwh * Math.abs(rate));
      addTo(reducedMwh, customer, mwh);
      shortUsd += mwh * (offer - lbmp);
      shortSlack += doubtMwh * Math.abs(offer - lbmp);
      wasLocal ||= isLocal;
    }
    const bearer: Bearer = wasLocal ? ['local-scr-guarantee-cost', subzone] : ['scr-guarantee-cost'];
    if (program === 'scr' && toCents(shortUsd) > 0)
      bill.line(customer, 'scr-guarantee', id, bearer).add(0, shortUsd, shortSlack);
  }
  return reducedMwh;
}
