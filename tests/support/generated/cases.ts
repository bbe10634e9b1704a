import { EDITION_NAMES } from '../../../market/editions.js';
import { drawBilling } from './billing.js';
import { drawBorder } from './border.js';
import { drawDemand } from './demand.js';
import { addRows, addSeries, emptyDraft } from './draft.js';
import { drawsFrom } from './draws.js';
import { drawEvents } from './events.js';
import { drawFleet } from './fleet.js';
import { drawNetwork, insideBuses } from './network.js';
import { timingFor } from './timing.js';

/** Summer, winter, both changes of the clock and a year's end. */
const DATES = ['2019-07-16', '2019-01-21', '2019-03-10', '2019-11-03', '2019-12-31'];

/** An expensive unit at each bus that could carry all of the load alone, and is on as the run begins. */
function addStandby(draft, { one }, buses) {
  for (const bus of buses) {
    const generator = `Standby${bus}`;
    const times = { start_minutes: one(10, 30, 60), min_down_hours: one(0, 1), initial_on: true };
    // No real-time run comes before the first, so a stop at once would be made on the day-ahead forecast alone.
    const held = draft.foreseen && { min_run_hours: 1, initial_hours: 0.25 };
    addRows(draft, 'generators', { generator, bus, kind: 'conventional', upper_mw: 1500, ...times, ...held });
    const commitment = { min_gen_mw: one(0, 5), min_gen_usd_per_hour: 1500, start_up_1_usd: one(0, 400) };
    const steps = { step_1_mw: 1500, step_1_usd_per_mwh: one(250, 260, 270) };
    addRows(draft, 'offers', { generator, ...commitment, start_up_1_offline_hours: 0, ...steps });
  }
}

/** One bus and three units with no ramps, few enough to try every commitment. */
function smallestCase(draw) {
  const { one, whole } = draw;
  const draft = { ...emptyDraft(one(...DATES), 1, 1), isSmallest: true };
  addRows(draft, 'buses', { bus: 'Bus1', zone: 'ZoneJ' });
  for (const generator of ['Unit1', 'Unit2', 'Unit3']) {
    const [min_gen_mw, price] = [10 * whole(0, 4), 5 * whole(2, 16)];
    const [middleMw, upper_mw] = [min_gen_mw + 10 * whole(1, 4), min_gen_mw + 10 * whole(5, 9)];
    addRows(draft, 'generators', {
      ...{ generator, bus: 'Bus1', upper_mw, min_run_hours: whole(1, 3), min_down_hours: whole(1, 3) },
      ...{ initial_on: draw.chance(0.5), initial_hours: whole(1, 3) },
    });
    addRows(draft, 'offers', {
      ...{ generator, min_gen_mw, min_gen_usd_per_hour: min_gen_mw * price + 100 * whole(1, 5) },
      ...{ step_1_mw: middleMw, step_1_usd_per_mwh: price, step_2_mw: upper_mw, step_2_usd_per_mwh: price + 15 },
      ...{ start_up_1_offline_hours: 0, start_up_1_usd: 200 * whole(0, 6) },
    });
  }
  const steps = draw.several(29, 29, (k) => [60 * (k - 1), 10 * whole(4, 15)]);
  addSeries(draft, 'day-ahead/load-mw', 'ZoneJ', steps);
  draft.settings = { tariff: one(...EDITION_NAMES), 'dayAhead.gap': 0.000001, 'dayAhead.lookAheadHours': 4 };
  return draft;
}

/**
 * A valid case. Most are dispatched for three hours, and some for a settled day or into a second. One that is
 * `foreseen` has no surprise and has enough at every bus, so it must shed nothing.
 */
export function generatedCase(seed) {
  const draw = drawsFrom(seed);
  const { one, chance, maybe } = draw;
  if (chance(0.08)) return smallestCase(draw);
  const [days, hours] = chance(0.9) ? [1, 3] : one([1, 25], [1, 25], [2, 2]);
  const draft = { ...emptyDraft(one(...DATES), days, hours), foreseen: chance(0.3) };
  const timing = timingFor(draw, draft);
  draft.settings = {
    ...{ tariff: one(...EDITION_NAMES, '2013'), 'dayAhead.lookAheadHours': one(4, 4, 12) },
    ...{ 'realTime.hourlyLoad': maybe(0.3, 'hold'), 'realTime.supplementalEvaluation': draft.foreseen || chance(0.9) },
  };
  for (const part of [drawNetwork, drawDemand, drawFleet, drawBorder]) part(draft, draw, timing);
  drawEvents(draft, draw, timing, draft.foreseen);
  const buses = insideBuses(draft);
  addStandby(draft, draw, draft.foreseen ? buses : draw.some([one(...buses)], 0.7));
  drawBilling(draft, seed);
  return draft;
}
