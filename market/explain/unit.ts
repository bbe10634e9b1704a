import { borderRoomMw } from '../interchange/gates.js';
import { posted, sumOf } from '../numbers.js';
import type { AncillarySchedule, Clearing, Treatment } from '../results/clearing.js';
import { COMMITMENT_GROUNDS } from '../results/commitment.js';
import { isFixedBlock, isIntermittent } from '../units/traits.js';
import { curveOf } from '../units/treatments.js';
import { asOffered, type UnitView, viewOf } from '../units/view.js';
import { dollars } from '../words.js';
import { equipmentLines, mitigationLine, reliefLine } from './circumstances.js';
import { type Explanation, notesOf, type Part } from './explanation.js';
import { busOfGenerator, priceAt } from './locations.js';
import { costWords, marginalUnit, SAME_MW, SAME_PRICE } from './margin.js';
import { type Period, type PeriodFields, periodFields, periodTitle } from './period.js';
import { listed, mw } from './words.js';

export interface UnitExplanation extends Explanation, PeriodFields {
  generator: string;
  bus: string;
  treatment: Treatment;
  /** Its base point, or its day-ahead schedule. */
  mw: number;
}

/** One generator in the pass that scheduled it. */
interface Scheduled {
  period: Period;
  i: number;
  pass: Clearing;
  view: UnitView;
  lbmp: number;
}

const INSTRUCTED = { supplemental: 'operator', rtd: 'rtd', 'rtd-cam': 'rtd-cam' } as const;

function servicesOf(schedule: AncillarySchedule): string[] {
  const { regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw } = schedule;
  const names = ['regulation', 'spinning reserve', 'non-synchronized reserve', 'thirty-minute reserve'];
  return [regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw].flatMap((heldMw, k) =>
    heldMw > SAME_MW ? `${mw(heldMw)} of ${names[k]}` : [],
  );
}

/** The schedule as minimum generation and each offer step that it reaches into. */
function partsOf({ pass, i, view: { offer } }: Scheduled): Part[] {
  const { outputMw, treatment, upperMw } = pass.units[i];
  const whole = (label: string, detail: string): Part[] => [{ kind: 'schedule', label, amount: outputMw, detail }];
  if (outputMw < 0) return whole('Charging', 'Withdrawn to store energy');
  if (treatment !== 'dispatchable') return whole('Schedule', 'Not dispatched on offer steps');
  const { baseMw, steps } = curveOf(offer, Math.max(upperMw, outputMw));
  const minimum = {
    kind: 'minimum-generation',
    label: 'Minimum generation',
    amount: posted(Math.min(baseMw, outputMw)),
  };
  const parts = baseMw > 0 ? [{ ...minimum, detail: `Bid at ${dollars(offer.minGenCostPerHour, 2)} an hour` }] : [];
  for (const [k, { upToMw, price }] of steps.entries()) {
    const amount = posted(Math.min(upToMw, outputMw) - sumOf(parts, (part) => part.amount));
    const detail = `${mw(steps[k - 1]?.upToMw ?? baseMw)} to ${mw(upToMw)}, offered at ${dollars(price, 2)}`;
    parts.push({ kind: 'offer-step', label: `Offer step ${k + 1}`, amount, detail });
  }
  return parts;
}

/** For a unit at a dispatch limit that lies inside its operating range. */
function rampReason({ period: { realTime }, pass, i }: Scheduled, limit: 'up' | 'down', price: string): string {
  if (!realTime) return 'It starts or stops beside this hour, and its response rate allows no more.';
  const before = realTime.before.units[i];
  const fromMw = realTime.result.cam ? before.outputMw : before.reachableMw;
  if (limit === 'up' && pass.units[i].outputMw < fromMw + SAME_MW)
    return `It is coming down from ${mw(fromMw)} for a stop, whatever the price.`;
  return `It is ramping ${limit} from ${mw(fromMw)} as fast as it can, given ${price}.`;
}

/** Which of a unit's upper limits holds it. */
function topWords({ period, pass, i, view }: Scheduled): string {
  const { outputMw } = pass.units[i];
  const limitMw = period.conditions.upperLimitMw(i, period.sample);
  const limit = isIntermittent(view.generator) ? 'forecast' : 'upper operating limit';
  if (outputMw > limitMw + SAME_MW) return `It is above its normal upper limit of ${mw(limitMw)} at the ISO's request`;
  if (outputMw >= limitMw - SAME_MW) return `It is at its ${limit}`;
  if (outputMw >= borderRoomMw(period.conditions, i, period.sample) - SAME_MW)
    return 'It fills the import limit at its proxy bus';
  return `It is at the top of its offer: ${mw(limitMw - outputMw)} of its ${limit} of ${mw(limitMw)} were not offered`;
}

function dispatchReason(unit: Scheduled): string {
  const { period, pass, i, view, lbmp } = unit;
  const { outputMw, lowerMw, upperMw, rampPrice = 0, reservePrice = 0, storedEnergyPrice } = pass.units[i];
  const price = `the ${dollars(lbmp, 2)} that the dispatch puts on energy at bus ${view.generator.bus}`;
  const marginal = marginalUnit(period, pass, i);
  if (marginal) return `It is marginal: ${price} is ${costWords(marginal)}.`;
  const { reservoir } = view.generator;
  const isHeld = reservoir && ((upperMw === 0 && view.upperMw > 0) || (lowerMw === 0 && reservoir.chargeMw > 0));
  if (isHeld && outputMw === 0 && view.available && view.minMw === 0) {
    const way = upperMw === 0 ? 'charging' : 'discharging';
    return `It cannot charge and discharge at once, so the dispatch held it to ${way}, and at ${price} it does none.`;
  }
  if (reservoir && outputMw < view.minMw - SAME_MW && view.minMw > 0)
    return `Its reservoir is empty, so it falls short of its self-schedule of ${mw(view.minMw)}.`;
  if (outputMw >= upperMw - SAME_MW) {
    if (upperMw < view.upperMw - SAME_MW) return rampReason(unit, 'up', price);
    const worth =
      rampPrice < -SAME_PRICE
        ? 'it must be that high to reach a later level in time'
        : `its offer is no higher than ${price}`;
    return `${topWords(unit)}, and ${worth}.`;
  }
  if (outputMw <= lowerMw + SAME_MW) {
    if (lowerMw > view.minMw + SAME_MW) return rampReason(unit, 'down', price);
    const counting = Math.abs(rampPrice) + Math.abs(reservePrice) + Math.abs(storedEnergyPrice ?? 0) > SAME_PRICE;
    const where = outputMw < 0 ? 'It is charging as fast as it can' : 'It is at its lower limit';
    return `${where}: more output would cost no less than ${price}${counting ? ', counting what it would give up' : ''}.`;
  }
  const tradeOffs = [
    Math.abs(reservePrice) > SAME_PRICE && `${dollars(reservePrice, 2)}/MWh for reserves or regulation`,
    Math.abs(rampPrice) > SAME_PRICE && `${dollars(rampPrice, 2)}/MWh for its ramp limit`,
    storedEnergyPrice !== undefined && `${dollars(storedEnergyPrice, 2)}/MWh for its stored energy`,
  ].filter((words) => words !== false);
  const counting = tradeOffs.length > 0 ? `, counting ${listed(tradeOffs)} beside its offer` : '';
  return `It stands between two steps: the last MW costs less than ${price}, and the next would cost more${counting}.`;
}

function reasonOf(unit: Scheduled): string {
  const { view, lbmp, period } = unit;
  const { treatment, outputMw, steps, flatPrice = steps?.[0].price ?? 0 } = unit.pass.units[unit.i];
  switch (treatment) {
    case 'dispatchable':
      return dispatchReason(unit);
    case 'off':
      if (!view.available) return 'It is unavailable.';
      if ((period.realTime?.before.units[unit.i].heldOffUntil ?? -Infinity) > period.start)
        return 'It was decommitted for overgeneration, and is still held off.';
      if (view.offer.mode.startsWith('self')) return 'It commits itself, and is not running.';
      return `It is off: ${period.realTime ? 'no commitment is in force for it' : 'the market did not commit it'}.`;
    case 'fixed':
      if (view.heldAtForecast)
        return outputMw < period.conditions.upperLimitMw(unit.i, period.sample) - SAME_MW
          ? `${topWords(unit)}. It is not dispatched on price.`
          : 'It is held at its forecast, and is not dispatched on price.';
      return view.offer.mode.endsWith('fixed')
        ? `It bid as ${view.offer.mode}, so it follows a schedule within its response rate, whatever the price.`
        : 'It is held at this level, and is not dispatched on price.';
    case 'blocked-on':
    case 'flexible-block':
      return 'It is a committed Fixed Block Unit, which runs at its upper limit whatever the price.';
    case 'offline-flexible':
      return `It is an uncommitted ten-minute unit that costs ${steps ? 'from ' : ''}${dollars(flatPrice, 2)}/MWh with its start-up. Against ${dollars(lbmp, 2)} at its bus, RTD ${outputMw > SAME_MW ? 'starts it' : 'leaves it off'}.`;
    case 'starting':
      return 'It is starting, on its way up to minimum generation.';
    case 'stopping':
      return 'It is stopping, on its way down after a commitment.';
  }
}

function commitmentLines({ period: { dayAhead, realTime }, i }: Scheduled): (string | false)[] {
  const { committed, committedWithoutSchedule: later, outputMw } = dayAhead.units[i];
  // A run stored before grounds were kept has only the ISO's instructions.
  const posting = realTime?.result.units[i];
  const ground = posting?.ground ?? (posting?.instructed && INSTRUCTED[posting.instructed]);
  const reason = committed ?? later;
  const schedule = committed ? `and scheduled ${mw(outputMw)}` : 'with no schedule';
  return [
    reason
      ? `The day-ahead market committed it ${COMMITMENT_GROUNDS[reason].why}, ${schedule}.`
      : 'The day-ahead market did not commit it in this hour.',
    !!ground &&
      ground !== reason &&
      `In real time it is committed by ${COMMITMENT_GROUNDS[ground].by}, ${COMMITMENT_GROUNDS[ground].why}.`,
  ];
}

function outcomeLines({ period, pass, i, lbmp }: Scheduled): (string | false)[] {
  const { outputMw, storedMwh } = pass.units[i];
  const posting = period.realTime?.result.units[i];
  const services = servicesOf(posting ?? period.dayAhead.units[i]);
  const paid = priceAt(period.prices, busOfGenerator(period.conditions.system, i)).lbmp;
  const differs = (otherMw: number): boolean => Math.abs(otherMw - outputMw) > 0.005;
  const pricedMw = period.pricing.units[i].outputMw;
  return [
    services.length > 0 && `It also holds ${listed(services)}.`,
    !!posting && differs(posting.signalMw) && `Its base point signal is ${mw(posting.signalMw)}.`,
    !!posting &&
      (differs(posting.actualMw)
        ? `It produced ${mw(posting.actualMw)} on average.`
        : outputMw !== 0 && 'It followed its base point.'),
    storedMwh !== undefined && `It is left with ${mw(posting?.storedMwh ?? storedMwh)}h stored.`,
    differs(pricedMw) && `The pricing pass, which sets prices but no schedule, has it at ${mw(pricedMw)}.`,
    `The posted LBMP at its bus is ${dollars(paid, 2)}${dollars(paid, 2) === dollars(lbmp, 2) ? '' : ', which comes from the pricing pass and its rules'}.`,
  ];
}

/** Why a generator has its base point, or its day-ahead schedule. */
export function explainUnit(period: Period, i: number): UnitExplanation {
  const { conditions, realTime } = period;
  const { system, edition } = conditions;
  const { id, bus } = system.generators[i];
  const fromPricing = !realTime && edition.finalSchedules !== 'pass-6' && !isFixedBlock(system.generators[i]);
  const pass = fromPricing ? period.pricing : period.physical;
  const { lbmp } = priceAt(pass.prices, busOfGenerator(system, i));
  const view = viewOf(conditions, i, period.sample);
  const unit = { period, i, pass, lbmp, view: realTime ? view : asOffered(view) };
  const { outputMw, treatment } = pass.units[i];
  const label = realTime ? 'Base point' : 'Schedule';
  const events = [
    ...equipmentLines(period, (equipment) => equipment.kind === 'generator' && equipment.id === id),
    ...period.mitigation.filter(({ generator }) => generator === id).map(mitigationLine),
    ...(realTime?.result.relief ?? []).filter(({ target }) => target === id).map(reliefLine),
  ];
  return {
    ...{ generator: id, bus, ...periodFields(period), treatment, mw: outputMw },
    title: `Unit ${id}, ${periodTitle(period)}`,
    summary: `${id} has a ${label.toLowerCase()} of ${mw(outputMw)}. ${reasonOf(unit)}`,
    unit: 'MW',
    total: { label, amount: outputMw },
    parts: partsOf(unit),
    notes: notesOf(['Commitment', commitmentLines(unit)], ['Outcome', outcomeLines(unit)], ['Circumstances', events]),
  };
}
