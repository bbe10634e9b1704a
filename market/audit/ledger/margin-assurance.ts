import { total } from '../arithmetic.js';
import { CENT } from '../tolerances.js';
import type { Bearer, Bill } from './bill.js';
import type { Step } from './day.js';
import { isIsoCommitted, runningCost, type Supplier, serviceBid } from './supplier.js';

function servicesMw({ ahead, services }: Supplier, h: number): number {
  return total(services, (service) => ahead[h][`${service}Mw`]);
}

/** By interval, the most of its schedule that is assured. Undefined where none of it is. */
function assuredMw(unit: Supplier): (number | undefined)[] {
  const { day, generator, ahead, live, bids } = unit;
  const wasAboveNormal = ahead.some(({ outputMw }, h) => outputMw + servicesMw(unit, h) > generator.normalUpperMw);
  const canBeMoved = !unit.isIntermittent && !unit.isLimitedStorage && !generator.reservoir;
  let isBehind = false;
  return day.steps.map((step) => {
    const { i, h } = step;
    const [{ on, basePointMw, upperLimitMw }, { outputMw, committed }, offer] = [live[i], ahead[h], bids.live[i]];
    const isComingBack = isBehind && basePointMw < outputMw && (!on || basePointMw > live[i - 1].basePointMw);
    isBehind = isComingBack || upperLimitMw < outputMw;
    // 4.5.3.3: an Energy Limited Resource that is reduced no lower than its normal limit.
    if (
      wasAboveNormal &&
      upperLimitMw >= generator.normalUpperMw &&
      day.isDesignated('energy-limit', generator.id, step)
    )
      return Infinity;
    if (!canBeMoved || offer.mode.endsWith('fixed')) return undefined;
    const tookItselfOff = committed && !on && !isIsoCommitted(offer) && upperLimitMw > 0;
    const cost = (bid: typeof offer): number => runningCost(bid, !!committed, outputMw);
    if (tookItselfOff || (offer !== bids.ahead[h] && cost(offer) - cost(bids.ahead[h]) > CENT / 2)) return undefined;
    const capacityMw = unit.capacityMw(h) < outputMw ? unit.capacityMw(h) : Infinity;
    return Math.min(upperLimitMw, capacityMw, isComingBack ? basePointMw : Infinity);
  });
}

/** Dollars an hour: day-ahead margin lost on what was bought back down to `sentMw`, less real-time profit. */
function lostMargin(unit: Supplier, step: Step, limitMw: number, madeMw: number, sentMw: number): number {
  const { i, h } = step;
  const [schedule, first, second, { lbmp }] = [unit.ahead[h], unit.bids.ahead[h], unit.bids.live[i], unit.price(step)];
  const [topMw, lowMw] = [Math.min(schedule.outputMw, limitMw), Math.max(sentMw, madeMw, 0)];
  let usd = 0;
  if (unit.sellsEnergy && lowMw < topMw)
    usd = (topMw - lowMw) * lbmp - runningCost(first, true, topMw) + runningCost(first, lowMw > 0, lowMw);
  else if (unit.sellsEnergy && madeMw > schedule.outputMw) {
    const cost = runningCost(second, true, madeMw) - runningCost(second, !!schedule.committed, schedule.outputMw);
    usd = Math.min(0, cost - (madeMw - schedule.outputMw) * lbmp);
  }
  const heldMw = servicesMw(unit, h);
  const ableShare = heldMw > 0 ? Math.min(1, (limitMw - topMw) / heldMw) : 0;
  for (const service of unit.services) {
    const [soldMw, givenMw] = [schedule[`${service}Mw`], unit.live[i][`${service}Mw`]];
    const [price, bid] = [unit.servicePrice(step, service), serviceBid(first, service)];
    if ((second[`${service}Price`] ?? Infinity) <= bid)
      usd += Math.max(0, soldMw * ableShare - givenMw) * (price - bid);
    usd -= Math.max(0, givenMw - soldMw) * Math.max(0, price - serviceBid(second, service));
  }
  return usd;
}

/** Each hour gets the lower of the margin lost as metered and as it would have been with no base point missed. */
export function billMarginAssurance(bill: Bill, unit: Supplier, settledMw: number[]): void {
  const { day, generator, live } = unit;
  const limitsMw = assuredMw(unit);
  const lostIn = (step: Step): number => {
    const [limitMw, madeMw] = [limitsMw[step.i], settledMw[step.i]];
    const { basePointMw, obedientMw = basePointMw } = live[step.i];
    return limitMw === undefined ? 0 : lostMargin(unit, step, limitMw, madeMw, Math.max(basePointMw, obedientMw));
  };
  const ifObedient = (step: Step): number => {
    const [limitMw, { basePointMw, obedientMw = basePointMw }] = [limitsMw[step.i], live[step.i]];
    return limitMw === undefined
      ? 0
      : lostMargin(unit, step, limitMw, unit.missedMw(step) ?? settledMw[step.i], obedientMw);
  };
  for (const [h, hour] of day.hours.entries()) {
    let usd = day.overHour(h, lostIn);
    if (usd <= 0) continue;
    const missed = day.stepsIn[h].some((step) => (unit.missedMw(step) ?? settledMw[step.i]) !== settledMw[step.i]);
    if (missed) usd = Math.min(usd, Math.max(day.overHour(h, ifObedient), 0));
    const isLocal = day.isDesignated('local-reliability', generator.id, hour);
    const bearer: Bearer = isLocal ? ['local-margin-assurance-cost', unit.subzone] : ['margin-assurance-cost'];
    bill.line(generator.customer, 'margin-assurance', generator.id, bearer).add(h, usd);
  }
}
