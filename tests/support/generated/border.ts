import { addRows, addSeries, idsIn } from './draft.js';
import { committedUnits } from './fleet.js';
import { insideBuses } from './network.js';

function drawProxy(draft, draw, { profile }, area) {
  const { one, whole, maybe, chance } = draw;
  const inside = insideBuses(draft);
  const isOutside = chance(0.6);
  const [proxy, bus] = [`${area}Proxy`, isOutside ? `${area}Bus` : one(...inside)];
  const limits = { import_mw: maybe(0.6, 10 * whole(2, 8)), export_mw: maybe(0.6, 10 * whole(2, 8)) };
  addRows(draft, 'external-interfaces', { external_interface: area, area, ...limits, ramp_mw: maybe(0.25, 20) });
  addRows(draft, 'proxies', {
    ...{ proxy, bus, external_interface: area, scheduling: one('hourly', 'hourly', 'variable', 'dynamic', 'cts') },
    ...maybe(0.2, { [one('non_competitive', 'designated_scheduled_line')]: true }),
  });
  if (chance(0.15))
    addSeries(
      draft,
      'day-ahead/forward-limit-mw',
      area,
      profile(60, () => 10 * whole(1, 8)),
    );
  if (!isOutside) return;
  addRows(draft, 'buses', { bus, zone: 'external' });
  for (const [k, to_bus] of draw.shuffled(inside).slice(0, whole(1, 2)).entries())
    addRows(draft, 'branches', { branch: `${area}Tie${k + 1}`, from_bus: bus, to_bus, reactance_pu: one(0.1, 0.3) });
  if (chance(0.2)) {
    addRows(draft, 'proxy-ties', { tie: `${area}Share`, proxy, bus: one(...inside), share: 0.3 });
    if (chance(0.5))
      addSeries(
        draft,
        'day-ahead/tie-offset-mw',
        `${area}Share`,
        profile(60, () => whole(-10, 10)),
      );
  }
  if (chance(0.15)) {
    addRows(draft, 'generators', { generator: `${area}Unit`, bus, kind: 'conventional', upper_mw: 60 });
    addRows(draft, 'offers', { generator: `${area}Unit`, step_1_mw: 60, step_1_usd_per_mwh: one(12, 48) });
  }
}

/** Neighbours with imports, exports and wheels, and bilateral transactions inside. */
export function drawBorder(draft, draw, timing) {
  const { one, whole, maybe, chance, some } = draw;
  const [loads, units] = [idsIn(draft, 'loads', 'load'), committedUnits(draft)];
  for (const area of chance(0.5) ? some(['HQ', 'NE'], 0.7) : []) drawProxy(draft, draw, timing, area);
  const proxies = idsIn(draft, 'proxies', 'proxy');
  const paths = [
    ...proxies.flatMap((proxy) => [{ source: proxy }, { source: proxy }, { sink: proxy }]),
    ...some(proxies, 0.2).map((proxy) => ({ source: proxy, sink: one(...loads) })),
    ...(proxies.length > 1 ? [{ source: proxies[0], sink: proxies[1] }] : []),
  ];
  for (const [k, path] of some(paths, 0.6).entries())
    addRows(draft, 'transactions', {
      ...{ transaction: `Deal${k + 1}`, customer: one('Trader', 'Marketer'), ...path, ...maybe(0.5, timing.span(60)) },
      ...{ market: one('both', 'both', 'day-ahead', 'real-time'), mw: 10 * whole(1, 5) },
      ...{ usd_per_mwh: maybe(0.85, one(5, 25, 25, 50, 110)), firm: !chance(0.2), min_run_hours: maybe(0.1, 2) },
    });
  if (proxies.length > 0) draft.settings['interchange.nycaRampMw'] = maybe(0.15, 30);
  if (units.length > 0 && chance(0.2)) {
    const ends = { source: one(...units), sink: one(...loads) };
    addRows(draft, 'transactions', {
      transaction: 'Bilateral',
      customer: 'Trader',
      ...ends,
      mw: 10,
      firm: chance(0.7),
    });
  }
}
