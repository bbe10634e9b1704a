import fc from 'fast-check';
import { dispatchDay, HOUR } from '../../../market/calendar/time.js';
import type { Case } from '../../../market/case/case.js';
import { settingsSchema } from '../../../market/case/settings.js';
import { BIDDING_MODES, type Offer, PRODUCTS, PROXY_SCHEDULING, type System } from '../../../market/case/system.js';
import { QUANTITIES, type Timeline } from '../../../market/case/timeline.js';

const AWKWARD = [
  '__proto__',
  '=1+1',
  "'=x",
  '# 1',
  'a,b',
  'say "hi"',
  '007',
  'n/a',
  'Québec',
  '-5',
  '1e3',
  'x y',
  'yes',
];

/** Draws values one at a time, so that later ones can depend on earlier. */
function drawer(gen: fc.GeneratorValue) {
  const number = (min = 0, max = 1000) => gen(fc.double, { min, max, noNaN: true }) + 0;
  const whole = (min: number, max: number) => gen(fc.integer, { min, max });
  const flag = () => gen(fc.boolean);
  const pick = <T>(values: readonly T[]) => values[whole(0, values.length - 1)];
  const maybe = <T>(value: T) => (flag() ? value : undefined);
  const limit = () => maybe(number()) ?? null;
  const rising = (from: number) => [1, 2, 3].slice(0, whole(1, 3)).map((k) => from + 10 * k + number(0, 5));
  const ids = gen(fc.shuffledSubarray, AWKWARD, { minLength: AWKWARD.length });
  return { number, whole, flag, pick, maybe, limit, rising, ids };
}
type Draw = ReturnType<typeof drawer>;

function costs({ number, maybe, rising }: Draw) {
  return {
    minGenCostPerHour: number(),
    steps: rising(50).map((upToMw) => ({ upToMw, price: upToMw - 70 })),
    startUp: rising(0).map((offlineHours) => ({ offlineHours, cost: offlineHours * 7 })),
    regulationPrice: number(),
    spinningPrice: maybe(number()),
    nonSynchronizedPrice: maybe(number()),
    thirtyMinutePrice: maybe(number()),
  };
}

function offer(draw: Draw, modes: readonly Offer['mode'][] = BIDDING_MODES): Offer {
  return {
    ...costs(draw),
    mode: draw.pick(modes),
    minGenMw: draw.number(0, 50),
    regulationMw: draw.maybe(draw.number()),
  };
}

function generators(draw: Draw): System['generators'] {
  const { number, maybe, limit, flag, whole, ids } = draw;
  const [a, b, c, d] = ids;
  const unit = () => ({
    ...{ bus: a, customer: b, fuel: c, ptid: maybe(whole(0, 99_999)), manualMinMw: maybe(number(0, 50)) },
    ...{ normalUpperMw: 100, emergencyUpperMw: number(100, 110), operatingBefore2002: maybe(flag()) },
    ...{ responseMwPerMinute: limit(), emergencyResponseMwPerMinute: limit(), reference: maybe(costs(draw)) },
    ...{ minRunHours: number(), minDownHours: number(), startMinutes: number() },
    initial: maybe({ on: true, hours: number(), outputMw: maybe(number(0, 100)) }),
  });
  const reservoir = { capacityMwh: 1000, initialMwh: number(), finalMwh: number(), chargeMw: number() };
  return [
    {
      ...{ ...unit(), id: a, kind: 'storage', reservoir: { ...reservoir, roundTripEfficiency: number(0, 1) } },
      offer: { ...offer(draw, ['self-committed-flexible']), minGenMw: 0 },
    },
    { ...unit(), id: b, kind: 'demand-side', reducesLoad: a, offer: offer(draw) },
    { ...unit(), id: d, kind: 'fixed-block', offer: offer(draw) },
  ];
}

function system(draw: Draw): System {
  const { number, maybe, limit, flag, pick, whole, rising, ids } = draw;
  const [a, b, c, d, e] = ids;
  const ptid = () => maybe(whole(0, 99_999));
  const place = () => ({
    loadShare: number(),
    shuntMw: number(-5),
    latitude: maybe(number(0, 90)),
    longitude: maybe(-74),
  });
  const branch = (id: string) => ({
    ...{ id, from: a, to: b, reactancePu: number(1e-9), resistancePu: number(), tap: number(0.5, 2) },
    ...{
      shiftDegrees: number(-30, 30),
      normalMw: limit(),
      emergencyMw: limit(),
      marginMw: maybe(number()),
      inService: flag(),
    },
  });
  const demandCurve = [...rising(0).map((upToMw) => ({ upToMw, price: upToMw })), { upToMw: null, price: 775 }];
  const signed = [
    { branch: a, sign: 1 as const },
    { branch: b, sign: -1 as const },
  ];
  return {
    baseMva: number(1),
    referenceBus: pick([a, b]),
    zones: [{ id: a, letter: maybe('J'), ptid: ptid(), reservePriceZone: maybe(a) }],
    buses: [
      { id: a, zone: a, ptid: ptid(), ...place() },
      { id: b, zone: null, ...place() },
    ],
    branches: [branch(a), branch(b)],
    dcLines: [{ id: a, from: b, to: a, minMw: number(-9, 0), maxMw: number(), inService: flag() }],
    interfaces: [{ id: c, branches: signed, forwardMw: limit(), reverseMw: limit(), marginMw: maybe(number()) }],
    contingencies: [{ id: a, branches: pick([[a], [b, a]]) }],
    unscheduledFlows: [{ id: a, entersAt: a, leavesAt: b, nercPriority: maybe(whole(1, 6)) }],
    generators: generators(draw),
    loads: [{ id: a, customer: e, zone: a, bus: maybe(a) }],
    requirements: [{ id: a, product: pick(PRODUCTS), zones: pick([[], [a]]), mw: number(), demandCurve }],
    loadPockets: [
      { id: a, buses: [a], facilities: [b, c], averagePrice: number(), constrainedHoursPerYear: number(1) },
    ],
    localReliabilityRules: [{ id: a, generators: [b, d], committedMw: number() }],
    demandResponse: [
      { id: a, customer: b, program: pick(['scr', 'edrp'] as const), load: a, mw: number(), price: number() },
    ],
    externalInterfaces: [{ id: a, area: d, importMw: limit(), exportMw: limit(), rampMw: limit() }],
    proxies: [
      {
        ...{ id: a, ptid: ptid(), bus: b, externalInterface: a, scheduling: pick(PROXY_SCHEDULING) },
        ...{ nonCompetitive: flag(), designatedScheduledLine: flag(), advanceReservations: flag() },
        ...{ externalZone: maybe({ id: b, ptid: ptid() }), ties: [{ id: a, bus: a, share: number(0, 1) }] },
      },
    ],
  };
}

function timeline(draw: Draw): Timeline {
  const { number, maybe, limit, flag, pick, whole, ids } = draw;
  const [a, b, c, d] = ids;
  const { start } = dispatchDay(pick(['2019-03-10', '2019-07-16', '2019-11-03']));
  const span = { start: start + whole(0, 2) * HOUR, end: start + whole(3, 9) * HOUR };
  const market = () => pick(['day-ahead', 'real-time', 'both'] as const);
  const series = QUANTITIES.map((quantity) => {
    const bounds = [start];
    for (let k = whole(1, 5); k > 0; k--) bounds.push(bounds[bounds.length - 1] + pick([25, 300, HOUR, 3 * HOUR]));
    const stamps = bounds.slice(0, -1);
    const market = quantity.startsWith('metered') ? ('real-time' as const) : ('day-ahead' as const);
    return { quantity, id: a, market, stamps, values: stamps.map(limit), end: bounds[stamps.length] };
  });
  const firm = flag();
  const equipment = () => ({ kind: pick(['generator', 'branch', 'dc-line', 'external-interface'] as const), id: a });
  const call = {
    at: start + 427,
    mode: 'small-reserve-pickup' as const,
    zones: [a],
    commit: pick([[], [d]]),
    raiseSignals: flag(),
  };
  return {
    series: series.toSorted((x, y) => x.market.localeCompare(y.market)),
    offers: [{ ...span, generator: d, market: market(), offer: offer(draw) }],
    bids: [
      { ...span, id: a, customer: b, kind: 'price-capped-load', zone: a, load: a, mw: number(), price: number(-50) },
      { ...span, id: b, customer: c, kind: 'virtual-supply', zone: a, mw: number(), price: number() },
    ],
    transactions: [
      {
        ...{ ...span, id: a, customer: b, market: market(), mw: number(), price: limit(), firm },
        source: { kind: 'proxy', id: a },
        sink: pick([
          { kind: 'market', id: '' },
          { kind: 'load', id: a },
          { kind: 'hub', id: a },
        ] as const),
        ...{ nercPriority: firm ? 7 : whole(1, 6), minRunHours: whole(0, 4), reservationPriority: maybe(whole(0, 9)) },
        ...{ sourceArea: maybe(c), sinkArea: maybe(d) },
      },
    ],
    events: [
      { ...span, kind: 'outage', equipment: equipment(), forced: flag() },
      { ...span, kind: 'derate', equipment: equipment(), forced: flag(), limitMw: number() },
      { ...span, kind: pick(['emergency-limits', 'demand-response-call'] as const), zones: pick([[], [a]]) },
      { ...span, kind: pick(['reliability-commitment', 'supplemental-commitment'] as const), generator: d },
      { start: call.at, end: call.at + 600, kind: 'rtd-cam', call },
      { ...span, kind: 'checkout-failure', transaction: a, confirmedMw: number(), withinCustomerControl: flag() },
    ],
  };
}

/** A valid case that uses every field, with ids that CSV and spreadsheets find awkward. */
export function anyCase(gen: fc.GeneratorValue): Case {
  const draw = drawer(gen);
  const settings = settingsSchema.parse({
    tariff: draw.pick(['2001', '2013']),
    network: { losses: draw.flag() },
    dayAhead: { gap: draw.number(0, 0.5) },
    interchange: { nycaRampMw: draw.limit() },
  });
  return { name: draw.ids[5], settings, system: system(draw), timeline: timeline(draw), warnings: [] };
}
