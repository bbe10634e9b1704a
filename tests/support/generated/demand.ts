import { addRows, addSeries, idsIn, levelAt } from './draft.js';

const REQUIREMENTS = [
  ['regulation', 10, 400],
  ['spinning', 15, 775],
  ['ten-minute', 30, 500],
  ['thirty-minute', 50, 25],
];

/** Loads with their forecasts, the bids made for them, demand response and reserve requirements. */
export function drawDemand(draft, draw, { profile, span }) {
  const { one, whole, maybe, chance, some } = draw;
  const zones = idsIn(draft, 'zones', 'zone');
  for (const [k, zone] of [...zones, ...some(zones, 0.25)].entries()) {
    const load = `Load${k + 1}`;
    const { bus } = one(...draft.tables.buses.filter((row) => row.zone === zone));
    addRows(draft, 'loads', { load, zone, customer: one('North', 'South'), bus: maybe(0.25, bus) });
    const meanMw = 10 * whole(3, 12);
    const forecast = profile(60, () => meanMw + 10 * whole(-2, 4));
    addSeries(draft, 'day-ahead/load-mw', load, forecast);
    if (chance(0.5)) {
      const errors = profile(one(5, 15), () => one(0, 0, -10, 5, 18, 40));
      const minutes = [...new Set([...forecast, ...errors].map(([minute]) => minute))].sort((a, b) => a - b);
      const steps = minutes.map((minute) => [minute, levelAt(forecast, minute) + levelAt(errors, minute)]);
      addSeries(draft, 'real-time/load-mw', load, steps);
    }
    if (chance(0.2))
      addSeries(
        draft,
        'day-ahead/bid-load-mw',
        load,
        profile(60, () => meanMw + 10 * whole(-3, 1)),
      );
    if (chance(0.1))
      addSeries(
        draft,
        'real-time/metered-load-mw',
        load,
        profile(5, () => meanMw + whole(-5, 5)),
      );
    const bid = { mw: 5 * whole(1, 6), usd_per_mwh: one(15, 30, 55, 120) };
    if (chance(0.2)) addRows(draft, 'bids', { bid: `Cap${k + 1}`, kind: 'price-capped-load', load, ...bid });
    if (chance(0.15)) {
      const reduction = { program: one('scr', 'edrp'), mw: 10, usd_per_mwh: one(300, 500) };
      addRows(draft, 'demand-response', { resource: `Relief${k + 1}`, load, ...reduction });
    }
  }
  for (const kind of some(['virtual-load', 'virtual-supply'], 0.15))
    addRows(draft, 'bids', {
      ...{ bid: kind, customer: 'Trader', kind, zone: one(...zones), ...maybe(0.5, span(60)) },
      ...{ mw: 10 * whole(1, 5), usd_per_mwh: one(15, 30, 55, 120) },
    });
  for (const [product, mw, price] of chance(0.5) ? some(REQUIREMENTS) : []) {
    const row = { requirement: product, product, mw, shortage_1_usd_per_mw: price };
    addRows(draft, 'requirements', { ...row, zones: product === 'regulation' ? undefined : maybe(0.3, zones.at(-1)) });
    if (chance(0.2))
      addSeries(
        draft,
        'day-ahead/requirement-mw',
        product,
        profile(60, () => whole(0, mw)),
      );
  }
}
