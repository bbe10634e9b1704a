import { isDeepStrictEqual } from 'node:util';
import { operation, option } from '../../formats/wording.js';
import { HOUR, type Instant } from '../../market/calendar/time.js';
import { spliced } from '../../market/case/overlay.js';
import type { Slice } from '../../market/case/slice.js';
import type { Generator, System } from '../../market/case/system.js';
import type { DayInputs } from '../day-inputs.js';
import type { DayPlan } from '../steps.js';
import type { Artifacts } from '../store.js';
import { RefusedChangeError } from './change.js';

/** Results and carried state list these by position. */
const LISTS = ['zones', 'buses', 'generators', 'loads', 'interfaces', 'proxies', 'requirements'] as const;

/** What the run has done so far must still make sense under the new plan. */
export async function checkSameSystem(artifacts: Artifacts, old: DayPlan, fresh: DayPlan): Promise<void> {
  const idsOf = async (plan: DayPlan): Promise<string[][]> => {
    const inputs = await artifacts.get<DayInputs>('day-inputs', plan.inputs);
    const system = await artifacts.get<System>('system', inputs.system);
    return LISTS.map((list) => system[list].map(({ id }) => id));
  };
  const [before, after] = await Promise.all([idsOf(old), idsOf(fresh)]);
  const changed = LISTS.filter((_, k) => !isDeepStrictEqual(before[k], after[k]));
  if (changed.length === 0) return;
  throw new RefusedChangeError(
    `The case's ${changed.join(' and ')} are not the run's: none may be added, removed or reordered part-way. ` +
      'Take one out of service with an outage, or start a new run.',
  );
}

/**
 * A day is billed and audited against one system. So part-way through it only offers may differ, and they hold as
 * offers for each remaining hour.
 */
function changedOffers(before: System, after: System, date: string): Generator[] {
  const withoutOffers = (system: System): Record<string, unknown> => ({
    ...system,
    generators: system.generators.map((generator) => ({ ...generator, offer: undefined })),
  });
  const [was, is] = [withoutOffers(before), withoutOffers(after)];
  const changed = Object.keys(is).filter((part) => !isDeepStrictEqual(was[part], is[part]));
  if (changed.length > 0) {
    throw new RefusedChangeError(
      `The case's ${changed.join(' and ')} have changed, which they cannot part-way through a day. ` +
        `Put the change in events.csv as a derate or an outage, or use ${operation('rerun')} with ${option('from')} ${date}.`,
    );
  }
  return after.generators.filter(({ offer }, i) => !isDeepStrictEqual(offer, before.generators[i].offer));
}

/** The new plan for a day that is under way, with what is past as it was: its day-ahead market, hours and calls. */
export async function keepingPast(artifacts: Artifacts, old: DayPlan, fresh: DayPlan, now: Instant): Promise<DayPlan> {
  const before = await artifacts.get<DayInputs>('day-inputs', old.inputs);
  const after = await artifacts.get<DayInputs>('day-inputs', fresh.inputs);
  if (before.tariff !== after.tariff) {
    throw new RefusedChangeError(
      `${old.date} began under the ${before.tariff} tariff, and a day is billed under one. Rerun from a midnight.`,
    );
  }
  const [was, is] = await Promise.all([before, after].map(({ system }) => artifacts.get<System>('system', system)));
  const reoffered = changedOffers(was, is, old.date);
  const hours = await Promise.all(
    after.hours.map(async (hour, k) => {
      if (hour.start + HOUR <= now) return before.hours[k];
      const slice = await artifacts.get<Slice>('timeline', hour.timeline);
      const { start, end } = slice;
      const standing = reoffered.map(({ id, offer }) => ({
        start,
        end,
        generator: id,
        market: 'both' as const,
        offer,
      }));
      const whole = { ...slice, offers: [...slice.offers, ...standing] };
      const begun = start < now && (await artifacts.get<Slice>('timeline', before.hours[k].timeline));
      return { start, timeline: await artifacts.put('timeline', begun ? spliced(begun, whole, now) : whole) };
    }),
  );
  const { system, dayAhead, outlook } = before;
  return {
    ...fresh,
    inputs: await artifacts.put('day-inputs', { ...after, system, dayAhead, outlook, hours }),
    camCalls: [...old.camCalls.filter(({ at }) => at < now), ...fresh.camCalls.filter(({ at }) => at >= now)],
  };
}
