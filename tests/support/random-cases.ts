import fc from 'fast-check';
import { CAM_MODES } from '../../market/calendar/timetable.js';
import { BIDDING_MODES } from '../../market/case/system.js';
import { EDITION_NAMES } from '../../market/editions.js';
import {
  aCase,
  anExport,
  anImport,
  at,
  block,
  border,
  camCall,
  line,
  mustRun,
  requirement,
  series,
  unit,
} from './cases.js';

// Valid cases of three buses, whose loads and events fall in the first two hours of the day.

const one = (...values) => fc.constantFrom(...values);
const whole = (min, max) => fc.integer({ min, max });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const several = (arbitrary, minLength, maxLength) => fc.array(arbitrary, { minLength, maxLength, size: 'max' });
const bus = one('A', 'F', 'J');
const zones = one([], ['J'], ['F', 'J']);
const levels = (most) =>
  several(whole(0, most), 6, 6).map((mws) =>
    Object.fromEntries(['0:00', '0:20', '0:45', '1:00', '1:35', '3:00'].map((clock, k) => [clock, mws[k]])),
  );
const span = fc.tuple(whole(0, 7000), whole(30, 6000), one(1, 300, 3600)).map(([from, length, grid]) => {
  const start = at('0:00') + Math.floor(from / grid) * grid;
  return { start, end: start + Math.ceil(length / grid) * grid };
});

const generatorTerms = fc.record({
  kind: one(
    'conventional',
    'conventional',
    'conventional',
    'fixed-block',
    'fixed-block',
    'wind',
    'solar',
    'storage',
    'demand-side',
  ),
  mw: whole(10, 150),
  price: whole(-10, 200),
  minShare: one(0, 0.3, 0.9),
  referenced: fc.boolean(),
  initial: maybe(fc.record({ on: fc.boolean(), hours: one(0.25, 2, 50) })),
  profile: levels(150),
  metered: one(false, false, false, true),
  services: fc.record({
    regulationPrice: maybe(whole(0, 20)),
    spinningPrice: maybe(whole(0, 20)),
    nonSynchronizedPrice: maybe(whole(0, 20)),
    thirtyMinutePrice: maybe(whole(0, 20)),
  }),
  times: fc.record({
    mode: one('iso-committed-flexible', 'iso-committed-flexible', ...BIDDING_MODES),
    responseMwPerMinute: one(null, 0.3, 2, 10),
    minRunHours: one(0, 0.5, 1, 4),
    minDownHours: one(0, 0.5, 3),
    startMinutes: one(10, 10, 30, 240, 2000),
    startUpCost: one(0, 500),
  }),
  bus,
});

function generatorOf({ kind, mw, price, minShare, referenced, initial, profile, metered, services, times, bus }, k) {
  const id = `G${k}`;
  const capped = Object.fromEntries(Object.entries(profile).map(([clock, level]) => [clock, Math.min(level, mw)]));
  const meters = metered ? [series('metered-output', id, capped, 'real-time')] : [];
  if (kind === 'wind' || kind === 'solar') {
    return {
      generator: mustRun(id, [[mw, price]], { kind, bus }),
      series: [series('upper-limit', id, capped), ...meters],
    };
  }
  if (kind === 'storage') {
    const reservoir = {
      capacityMwh: mw,
      initialMwh: mw * minShare,
      finalMwh: mw / 2,
      chargeMw: mw,
      roundTripEfficiency: 0.8,
    };
    return {
      generator: mustRun(id, [[mw, Math.max(price, 0) / 10]], { kind, bus, reservoir, ...services }),
      series: meters,
    };
  }
  const minGenMw = Math.floor(mw * minShare);
  const reference = referenced ? { steps: [{ upToMw: mw, price: 15 }], minGenCostPerHour: 15 * minGenMw } : undefined;
  const fields = { bus, ...services, ...times, initial, reference, emergencyUpperMw: mw + 5 };
  const steps = [
    [(minGenMw + mw) / 2, price],
    [mw, price + 10],
  ];
  const reducesLoad = kind === 'demand-side' ? `Load ${bus}` : undefined;
  const generator =
    kind === 'fixed-block'
      ? block(id, mw, Math.abs(price), fields)
      : unit(id, steps, { ...fields, kind, reducesLoad, minGenMw, minGenCostPerHour: minGenMw * Math.abs(price) });
  const schedule = Object.fromEntries(
    Object.entries(capped).map(([clock, level]) => [clock, level < Math.max(minGenMw, 20) ? 0 : level]),
  );
  return {
    generator,
    series: [...meters, ...(times.mode.startsWith('self') ? [series('self-schedule', id, schedule)] : [])],
  };
}

export const anyCamCall = (mostSeconds) =>
  fc
    .tuple(whole(0, mostSeconds), one(...CAM_MODES), zones, fc.subarray(['G0', 'G1', 'G2']), fc.boolean())
    .map(([seconds, mode, zones, commit, raiseSignals]) =>
      camCall(`0:00:${seconds}`, mode, { zones, commit, raiseSignals }),
    );

const generator = one('G0', 'G1', 'G2');
const equipment = fc.oneof(
  generator.map((id) => ({ kind: 'generator', id })),
  one('A-F', 'F-J', 'A-J').map((id) => ({ kind: 'branch', id })),
);
const happening = fc.oneof(
  fc.record({ kind: one('outage'), equipment, forced: fc.boolean() }),
  fc.record({ kind: one('derate'), equipment, forced: fc.boolean(), limitMw: whole(1, 80) }),
  fc.record({ kind: one('emergency-limits', 'demand-response-call'), zones }),
  fc.record({ kind: one('reliability-commitment', 'supplemental-commitment'), generator }),
);
const event = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(happening, span).map(([what, when]) => ({ ...what, ...when })) },
  { weight: 1, arbitrary: anyCamCall(7000) },
);

export const anyCase = fc
  .record({
    tariff: one(...EDITION_NAMES),
    terms: several(generatorTerms, 3, 6),
    load: fc.record({ A: whole(0, 80), F: whole(0, 80), J: levels(150) }),
    realTimeLoad: maybe(fc.record({ J: levels(200) })),
    limits: several(one(null, 30, 90), 3, 3),
    network: fc.record({ losses: fc.boolean(), security: one('none', 'all') }),
    requirements: fc.subarray([
      requirement('Regulation', 'regulation', 10, 400),
      requirement('Spin', 'spinning', 15, 775),
      requirement('East', 'ten-minute', 30, 500, ['F', 'J']),
      requirement('State', 'thirty-minute', 60, 25),
    ]),
    bids: fc.subarray(
      ['price-capped-load', 'virtual-load', 'virtual-supply'].map((kind) => ({
        id: kind,
        customer: 'Trader',
        kind,
        zone: 'J',
        load: kind === 'price-capped-load' ? 'Load J' : undefined,
        mw: 30,
        price: 60,
        start: at('0:00'),
        end: at('2:00'),
      })),
    ),
    transactions: fc.subarray([
      anImport('In', 'PJM', 40, 50),
      anImport('Spare', 'PJM', 20, 10, { nercPriority: 2 }),
      anExport('Out', 'PJM', 30, 80),
    ]),
    localReliabilityRules: fc.subarray([{ id: 'Local', generators: ['G0', 'G1'], committedMw: 40 }]),
    events: several(event, 0, 6),
  })
  .map(({ tariff, terms, limits, network, ...parts }) => {
    const units = terms.map(generatorOf);
    return aCase({
      ...parts,
      generators: [
        ...units.map((made) => made.generator),
        mustRun('Backstop', [[150, 250]], { bus: 'F', responseMwPerMinute: 20 }),
      ],
      series: units.flatMap((made) => made.series),
      branches: [
        ['A', 'F'],
        ['F', 'J'],
        ['A', 'J'],
      ].map(([from, to], k) => line(from, to, limits[k], { resistancePu: 0.01 })),
      borders: [border('PJM', { importMw: 50 })],
      loadPockets: [
        { id: 'City', buses: ['J'], facilities: ['F-J', 'A-J'], averagePrice: 50, constrainedHoursPerYear: 876 },
      ],
      demandResponse: [{ id: 'SCR', customer: 'Aggregator', program: 'scr', load: 'Load J', mw: 20, price: 400 }],
      settings: { tariff, network, dayAhead: { gap: 0.02, lookAheadHours: 4 }, realTime: { gap: 0.01 } },
    });
  });
