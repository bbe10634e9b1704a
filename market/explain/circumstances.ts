import { dateOf, overlapSeconds } from '../calendar/time.js';
import type { Equipment, MarketEvent, MitigatedBid } from '../case/timeline.js';
import { sum } from '../numbers.js';
import type { ReliefAction } from '../results/real-time.js';
import { clock, type Period } from './period.js';
import { capitalized, listed, mw } from './words.js';

const RELIEF_SHOWN = 2;

type EquipmentEvent = Extract<MarketEvent, { kind: 'outage' | 'derate' }>;

function eventLine(period: Period, event: EquipmentEvent, known: boolean): string {
  const { equipment, forced, start } = event;
  const name = `${capitalized(equipment.kind.replace('dc-line', 'DC line').replace('-', ' '))} ${equipment.id}`;
  const state = event.kind === 'outage' ? 'out' : `derated to ${mw(event.limitMw)}`;
  const since = dateOf(start) === dateOf(period.start) ? clock(start) : `${dateOf(start)} ${clock(start)}`;
  const unknown = known ? '' : ' This run began before that, and did not know of it.';
  return `${name} is ${state} from ${since} (${forced ? 'forced' : 'planned'}).${unknown}`;
}

/** Outages and derates in the period, the latest first. The day-ahead market knows only those that it was told of. */
export function equipmentLines(period: Period, only: (equipment: Equipment) => boolean = () => true): string[] {
  const { conditions, sample, realTime } = period;
  const known: MarketEvent[] = [...conditions.events('outage', sample), ...conditions.events('derate', sample)];
  return (realTime ? conditions.sliceAt(period.start).events : known)
    .filter((event): event is EquipmentEvent => 'equipment' in event && only(event.equipment))
    .filter((event) => overlapSeconds(event, period) > 0)
    .sort((a, b) => b.start - a.start)
    .map((event) => eventLine(period, event, known.includes(event)));
}

export function mitigationLine({ generator, components, reason }: MitigatedBid): string {
  return `${generator} is mitigated to its reference level for ${listed(components)}. ${reason}`;
}

export function reliefLine({ step, target, mw: reliefMw, reason }: ReliefAction): string {
  const act = step === 0 ? 'Reduction of non-firm service' : `Relief step ${step}`;
  return `${act}: ${target === undefined ? '' : `${target}, `}${mw(reliefMw)}. ${reason}`;
}

/** What was going on that a reader should weigh beside the price. */
export function circumstanceLines(period: Period): (string | false | undefined)[] {
  const { realTime, dayAhead, pricing } = period;
  if (!realTime) return equipmentLines(period);
  const { cam, demandResponseMw, transactions, relief = [] } = realTime.result;
  const others = relief.slice(RELIEF_SHOWN).map((act) => `${act.target ?? `step ${act.step}`} (${mw(act.mw)})`);
  const [loadMw, boughtMw, calledMw] = [pricing.loadsMw, dayAhead.loadsMw, Object.values(demandResponseMw)].map(sum);
  return [
    cam && `This is an RTD-CAM interval: the operator called ${cam.mode.replaceAll('-', ' ')} at ${clock(cam.at)}.`,
    ...equipmentLines(period),
    ...transactions.map(
      ({ transaction, failedMw }) => failedMw > 0 && `${mw(failedMw)} of ${transaction.id} failed checkout.`,
    ),
    ...relief.slice(0, RELIEF_SHOWN).map(reliefLine),
    others.length > 0 && `Further relief: ${listed(others, 10)}.`,
    calledMw > 0 && `Demand response is called, and reduces load by ${mw(calledMw)}.`,
    `Load is ${mw(Math.round(loadMw))}, against ${mw(Math.round(boughtMw))} bought day-ahead.`,
  ];
}
