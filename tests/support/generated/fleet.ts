import { BIDDING_MODES } from '../../../market/case/system.js';
import { addRows, addSeries, idsIn } from './draft.js';
import { insideBuses } from './network.js';

const KINDS = [
  ...['conventional', 'conventional', 'conventional', 'conventional', 'fixed-block', 'fixed-block'],
  ...['wind', 'solar', 'storage', 'hydro', 'demand-side'],
];

function servicesOf({ maybe, whole, chance }) {
  if (chance(0.4)) return {};
  const prices = ['regulation', 'spinning', 'non_synchronized', 'thirty_minute'];
  return Object.fromEntries(prices.map((service) => [`${service}_usd_per_mw`, maybe(0.6, whole(0, 12))]));
}

/** Round figures, so that ties and corners are common. */
function curveOf({ one, whole, maybe, chance }, upperMw, minGenMw) {
  const price = one(-5, 0, 10, 20, 20, 30, 45, 60, 90, 180, 400) + one(0, 0, whole(1, 9));
  const middleMw = 5 * Math.round((minGenMw + upperMw) / 10);
  const twoSteps = chance(0.6) && minGenMw < middleMw && middleMw < upperMw;
  const steps = twoSteps
    ? { step_1_mw: middleMw, step_1_usd_per_mwh: price, step_2_mw: upperMw, step_2_usd_per_mwh: price + one(5, 40) }
    : { step_1_mw: upperMw, step_1_usd_per_mwh: price };
  return {
    min_gen_mw: minGenMw,
    min_gen_usd_per_hour: minGenMw * (Math.max(price, 0) + one(0, 10)),
    ...(minGenMw < upperMw && steps),
    ...maybe(0.6, { start_up_1_offline_hours: 0, start_up_1_usd: one(50, 300, 2000) }),
  };
}

function drawCommitted(draft, draw, { span, profile }, unit) {
  const { one, whole, maybe, chance } = draw;
  const { generator, kind, upper_mw } = unit;
  const isBlock = kind === 'fixed-block';
  const minGenMw = isBlock ? upper_mw : 5 * Math.floor((upper_mw * one(0, 0, 0.3, 0.6)) / 5);
  const mode = kind === 'demand-side' || chance(0.6) ? BIDDING_MODES[0] : one(...BIDDING_MODES);
  const on = chance(0.5);
  const rate = maybe(0.6, one(0.5, 1, 2, 5, 10));
  addRows(draft, 'generators', {
    ...unit,
    ...{ emergency_upper_mw: maybe(0.3, upper_mw + 10), manual_min_mw: isBlock ? undefined : maybe(0.1, minGenMw / 2) },
    ...{ response_mw_per_minute: rate, emergency_response_mw_per_minute: maybe(0.2, rate && 2 * rate) },
    ...{ min_run_hours: one(0, 0, 0.5, 1, 3), min_down_hours: one(0, 0, 0.5, 2) },
    start_minutes: isBlock ? one(10, 10, 30, 60) : one(10, 30, 45, 60, 240, 2000),
    ...maybe(0.6, { initial_on: on, initial_hours: one(0.25, 2, 50) }),
  });
  const curve = curveOf(draw, upper_mw, minGenMw);
  addRows(draft, 'offers', { generator, mode, ...curve, ...servicesOf(draw) });
  if (chance(0.2)) {
    const timed = { market: one('day-ahead', 'real-time', 'both'), ...span(60) };
    addRows(draft, 'offers', { generator, ...timed, ...curveOf(draw, upper_mw, minGenMw), ...servicesOf(draw) });
  }
  if (kind !== 'demand-side' && chance(0.25)) {
    const steps = !isBlock && { step_1_mw: upper_mw, step_1_usd_per_mwh: 15 };
    addRows(draft, 'reference-levels', { generator, min_gen_usd_per_hour: 15 * minGenMw, ...steps });
  }
  if (mode.startsWith('self') && chance(0.8)) {
    const level = () => (chance(0.25) ? 0 : whole(Math.max(minGenMw, 5), upper_mw));
    addSeries(draft, 'day-ahead/self-schedule-mw', generator, profile(60, level));
  }
}

function drawIntermittent(draft, draw, { profile }, unit) {
  const { generator, upper_mw } = unit;
  const level = () => draw.whole(0, upper_mw);
  addRows(draft, 'generators', { ...unit, operating_before_2002: draw.maybe(0.1 * (unit.kind === 'wind'), true) });
  const step_1_mw = draw.one(upper_mw, upper_mw, upper_mw / 2);
  addRows(draft, 'offers', { generator, step_1_mw, step_1_usd_per_mwh: draw.one(-20, 0, 0, 5) });
  addSeries(draft, 'day-ahead/upper-limit-mw', generator, profile(60, level));
  if (draw.chance(0.5)) addSeries(draft, 'real-time/upper-limit-mw', generator, profile(5, level));
}

function drawReservoir(draft, draw, { profile }, unit) {
  const { one, maybe, whole } = draw;
  const { generator, upper_mw } = unit;
  const isHydro = unit.kind === 'hydro';
  const capacity_mwh = upper_mw * one(0.25, 1, 4);
  addRows(draft, 'generators', { ...unit, kind: isHydro ? 'conventional' : 'storage' });
  addRows(draft, 'offers', { generator, step_1_mw: upper_mw, step_1_usd_per_mwh: one(0, 0, 3), ...servicesOf(draw) });
  const initial_mwh = capacity_mwh * one(0, 0.5, 1);
  addRows(draft, 'reservoirs', {
    ...{ generator, capacity_mwh, initial_mwh, final_mwh: maybe(0.3, initial_mwh / 2) },
    ...(!isHydro && { charge_mw: upper_mw, round_trip_efficiency: one(0.8, 0.9, 1) }),
  });
  if (isHydro)
    addSeries(
      draft,
      'day-ahead/inflow-mw',
      generator,
      profile(60, () => whole(0, upper_mw / 2)),
    );
}

/** Two to seven units of any kind and bidding mode, and what mitigation and local rules need of them. */
export function drawFleet(draft, draw, timing) {
  const { one, whole, chance, some } = draw;
  const buses = insideBuses(draft);
  for (const generator of draw.several(2, 7, (k) => `Unit${k}`)) {
    const kind = one(...KINDS);
    const unit = { generator, bus: one(...buses), kind, upper_mw: 10 * whole(1, kind === 'conventional' ? 15 : 6) };
    if (kind === 'demand-side') {
      const { load, zone } = one(...draft.tables.loads);
      const { bus } = draft.tables.buses.find((row) => row.zone === zone);
      Object.assign(unit, { bus, reduces_load: load, upper_mw: 10 });
    }
    if (kind === 'wind' || kind === 'solar') drawIntermittent(draft, draw, timing, unit);
    else if (kind === 'storage' || kind === 'hydro') drawReservoir(draft, draw, timing, unit);
    else drawCommitted(draft, draw, timing, unit);
  }
  const local = some(committedUnits(draft));
  if (local.length > 0 && chance(0.2))
    addRows(draft, 'local-reliability-rules', { rule: 'Local', generators: local.join(';'), committed_mw: 10 });
  const lines = idsIn(draft, 'branches', 'branch');
  if (lines.length > 0 && chance(0.3))
    addRows(draft, 'load-pockets', {
      ...{ pocket: 'City', buses: buses.slice(-whole(1, buses.length - 1)).join(';'), facilities: lines.join(';') },
      ...{ average_usd_per_mwh: 50, constrained_hours_per_year: 876 },
    });
}

/** The generators that are started and stopped. */
export function committedUnits(draft) {
  const stores = idsIn(draft, 'reservoirs', 'generator');
  return draft.tables.generators
    .filter(({ generator, kind }) => ['conventional', 'fixed-block'].includes(kind) && !stores.includes(generator))
    .map(({ generator }) => generator);
}
