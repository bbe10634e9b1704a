import { dispatchDay, HOUR } from '../../market/calendar/time.js';
import { settingsSchema } from '../../market/case/settings.js';

// Small cases, built in memory, on Monday 15 July 2019 and the day after.

export const DATE = '2019-07-15';
const MIDNIGHT = dispatchDay(DATE).start;
const DATA_END = MIDNIGHT + 48 * HOUR;

/** A time of the first day, as 17:35 or 17:35:20. Hours past 24 reach into the second. */
export function at(clock) {
  const [hours, minutes, seconds = 0] = clock.split(':').map(Number);
  return MIDNIGHT + hours * HOUR + minutes * 60 + seconds;
}

export function during(from, to) {
  return { start: at(from), end: at(to) };
}

/** `levels` is one number, or levels by the time from which each holds. */
export function series(quantity, id, levels, market = 'day-ahead') {
  const entries = typeof levels === 'number' ? [['0:00', levels]] : Object.entries(levels);
  const [stamps, values] = [entries.map(([clock]) => at(clock)), entries.map(([, value]) => value)];
  return { quantity, id, market, stamps, values, end: DATA_END };
}

/** `steps` are [up to MW, price]. Offer fields may be given beside the generator's own. */
export function unit(id, steps, fields = {}) {
  const { mode = 'iso-committed-flexible', minGenMw = 0, minGenCostPerHour = 0, startUpCost = 0, ...rest } = fields;
  const { regulationPrice, regulationMw, spinningPrice, nonSynchronizedPrice, thirtyMinutePrice, ...own } = rest;
  const upperMw = own.normalUpperMw ?? steps.at(-1)?.[0] ?? minGenMw;
  return {
    ...{ id, bus: 'A', customer: `${id} Co`, kind: 'conventional', fuel: 'gas' },
    ...{ normalUpperMw: upperMw, emergencyUpperMw: upperMw },
    ...{ responseMwPerMinute: null, emergencyResponseMwPerMinute: null },
    ...{ minRunHours: 0, minDownHours: 0, startMinutes: 240 },
    offer: {
      ...{ mode, minGenMw, minGenCostPerHour },
      ...{ regulationPrice, regulationMw, spinningPrice, nonSynchronizedPrice, thirtyMinutePrice },
      steps: steps.map(([upToMw, price]) => ({ upToMw, price })),
      startUp: [{ offlineHours: 0, cost: startUpCost }],
    },
    ...own,
  };
}

/** A unit that is on all day by its own choice. */
export function mustRun(id, steps, fields = {}) {
  return unit(id, steps, { mode: 'self-committed-flexible', ...fields });
}

/** A ten-minute Fixed Block Unit. */
export function block(id, mw, price, fields = {}) {
  return unit(id, [], {
    kind: 'fixed-block',
    minGenMw: mw,
    minGenCostPerHour: mw * price,
    startMinutes: 10,
    ...fields,
  });
}

export function line(from, to, normalMw = null, fields = {}) {
  const electrical = { reactancePu: 0.1, resistancePu: 0, tap: 1, shiftDegrees: 0 };
  return { id: `${from}-${to}`, from, to, ...electrical, normalMw, emergencyMw: normalMw, inService: true, ...fields };
}

export function requirement(id, product, mw, price, zones = []) {
  return { id, product, zones, mw, demandCurve: [{ upToMw: null, price }] };
}

/** A proxy bus with an external interface of the same name. */
export function border(id, { importMw = null, exportMw = null, rampMw = null, area = 'PJM', ...fields } = {}) {
  const flags = { nonCompetitive: false, designatedScheduledLine: false, advanceReservations: false };
  return {
    face: { id, area, importMw, exportMw, rampMw },
    proxy: { id, bus: 'A', externalInterface: id, scheduling: 'hourly', ...flags, ties: [], ...fields },
  };
}

function transaction(id, source, sink, mw, price, fields) {
  const firm = (fields.nercPriority ?? 7) === 7;
  const terms = { firm, nercPriority: 7, minRunHours: 1, start: MIDNIGHT, end: DATA_END };
  return { id, customer: 'Trader', market: 'both', source, sink, mw, price, ...terms, ...fields };
}

const MARKET = { kind: 'market', id: '' };
export const anImport = (id, proxy, mw, price, fields = {}) =>
  transaction(id, { kind: 'proxy', id: proxy }, MARKET, mw, price, fields);
export const anExport = (id, proxy, mw, price, fields = {}) =>
  transaction(id, MARKET, { kind: 'proxy', id: proxy }, mw, price, fields);

export function outage(kind, id, from, to, forced = true) {
  return { kind: 'outage', equipment: { kind, id }, forced, ...during(from, to) };
}

export function derate(kind, id, limitMw, from, to, forced = true) {
  return { kind: 'derate', equipment: { kind, id }, forced, limitMw, ...during(from, to) };
}

export function camCall(clock, mode, fields = {}) {
  const call = { at: at(clock), mode, zones: [], commit: [], raiseSignals: false, ...fields };
  return { kind: 'rtd-cam', start: call.at, end: call.at + (mode.endsWith('reserve-pickup') ? 600 : 300), call };
}

/**
 * Each bus is a zone of its own, with its name as the letter; a bus whose name begins with X lies outside. `load` is by
 * bus, each as `series` takes it; `realTimeLoad` overrides it in real time. Losses are off unless `settings` says so.
 */
export function aCase({ load, realTimeLoad = {}, branches = [], borders = [], settings = {}, ...parts }) {
  const { series: more = [], offers = [], bids = [], transactions = [], events = [], ...system } = parts;
  const ids = [...new Set(['A', ...branches.flatMap(({ from, to }) => [from, to])])];
  const inside = ids.filter((id) => !id.startsWith('X'));
  const loads = (levels, market) => Object.entries(levels).map(([id, mw]) => series('load', `Load ${id}`, mw, market));
  return {
    name: 'test',
    warnings: [],
    settings: settingsSchema.parse({
      ...settings,
      network: { losses: false, ...settings.network },
      dayAhead: { gap: 0, ...settings.dayAhead },
      realTime: { gap: 0, hourlyLoad: 'hold', ...settings.realTime },
    }),
    system: {
      ...{ baseMva: 100, referenceBus: 'A', branches },
      zones: inside.map((id) => ({ id, letter: id })),
      buses: ids.map((id) => ({
        id,
        zone: inside.includes(id) ? id : null,
        loadShare: +inside.includes(id),
        shuntMw: 0,
      })),
      loads: Object.keys(load).map((id) => ({ id: `Load ${id}`, customer: `Utility ${id}`, zone: id })),
      externalInterfaces: borders.map(({ face }) => face),
      proxies: borders.map(({ proxy }) => proxy),
      ...{ dcLines: [], interfaces: [], contingencies: [], unscheduledFlows: [], requirements: [] },
      ...{ loadPockets: [], localReliabilityRules: [], demandResponse: [] },
      ...system,
    },
    timeline: {
      series: [...loads(load, 'day-ahead'), ...loads(realTimeLoad, 'real-time'), ...more],
      ...{ offers, bids, transactions, events },
    },
  };
}

/** Readers of a result: a day-ahead hour, an interval or a clearing. */
export const lbmps = ({ prices }) => prices.buses.map(({ lbmp }) => lbmp);
export const outputs = ({ units }) => units.map((dispatch) => dispatch.basePointMw ?? dispatch.outputMw);
