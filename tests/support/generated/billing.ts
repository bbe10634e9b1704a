import { addRows, idsIn } from './draft.js';
import { drawsFrom } from './draws.js';
import { timingFor } from './timing.js';

const CLASSES = ['pre-1999-contract', 'district-steam', 'pre-1999-renewable', 'renewable'];
const SHARED = ['nerc', 'non-iso-facilities', 'non-iso-facilities-shared'];
const OWED = ['bad-debt', 'working-capital', 'dispute', 'financial-penalty', 'reliability-penalty'];

function drawDesignations(draft, draw, customers) {
  const { one, whole, some } = draw;
  const { span } = timingFor(draw, { days: 1, hours: 25 });
  const hours = () => one(span(60), { start: 0, end: 60 * whole(6, 23) });
  const units = idsIn(draft, 'generators', 'generator');
  const deals = (draft.tables.transactions ?? []).filter(({ source, sink }) => !source !== !sink);
  const rows = (kind, targets, odds, more = () => ({})) =>
    some(targets, odds).map((target) => ({ kind, target, ...hours(), ...more() }));
  const service = () => one('regulation', 'spinning', 'thirty-minute');
  addRows(
    draft,
    'billing/designations',
    ...rows('storm-watch', [...idsIn(draft, 'branches', 'branch'), ...idsIn(draft, 'interfaces', 'interface')], 0.4),
    ...rows('owner-pick-up', idsIn(draft, 'zones', 'zone'), 0.15),
    ...rows('local-reliability', [...units, ...idsIn(draft, 'demand-response', 'resource')], 0.2),
    ...rows('capacity-limit', units, 0.15, () => ({ mw: 5 * whole(1, 8) })),
    ...rows('energy-limit', units, 0.15),
    ...rows('self-supply', units, 0.3, () => ({ mw: whole(1, 20), service: service(), customer: one(...customers) })),
    ...rows('inadvertent-payback', [...new Set(deals.map(({ transaction }) => transaction))], 0.15),
  );
}

function drawMonth(draft, { one, whole, maybe, chance, some }, customers) {
  const [month, year] = [draft.date.slice(0, 7), Number(draft.date.slice(0, 4))];
  const usd = () => whole(100, 9_000_000) / 100;
  addRows(draft, 'billing/amounts', ...some(SHARED).map((kind) => ({ month, kind, usd: usd() })));
  for (const kind of some([...OWED, ...OWED], 0.4)) {
    const interest = { interest_percent_per_year: 5.25, interest_from: `${year - 1}-11-15` };
    const infraction = { infraction_from: `${year - 1}-08`, infraction_to: `${year - 1}-10` };
    const customer = maybe(kind === 'financial-penalty' ? 1 : 0.4, one(...customers));
    const terms = kind === 'reliability-penalty' && {
      ...maybe(0.5, interest),
      ...(!customer && maybe(0.5, infraction)),
    };
    addRows(draft, 'billing/amounts', { month, kind, usd: usd(), customer, ...terms });
  }
  if (chance(0.7)) {
    const rates = { virtual_usd_per_mwh: maybe(0.5, 0.08), tcc_usd_per_mwh: maybe(0.5, 0.015) };
    addRows(draft, 'billing/budget', { year, iso_costs_usd: 150e6, estimated_withdrawal_mwh: 160e6, ...rates });
  }
  for (const customer of some([...customers, 'Former'], 0.3)) {
    const units = { injection_mwh: whole(0, 900), withdrawal_mwh: whole(100, 900), export_mwh: whole(0, 100) };
    addRows(draft, 'billing/past-units', { month: `${year - 1}-09`, customer, ...units });
  }
}

/** Billing tables for a draft that is settled. They have draws of their own, and change no dispatch. */
export function drawBilling(draft, seed) {
  if (draft.hours < 25 && draft.days < 2) return;
  const draw = drawsFrom(`${seed} billing`);
  const { one, whole, maybe, chance, some } = draw;
  const [units, zones] = [idsIn(draft, 'generators', 'generator'), idsIn(draft, 'zones', 'zone')];
  const owners = draft.tables.generators.map(({ generator, customer = generator }) => customer);
  const buyers = [...new Set([...idsIn(draft, 'loads', 'customer'), ...idsIn(draft, 'transactions', 'customer')])];
  for (const customer of some([...buyers, ...owners], 0.6))
    addRows(draft, 'billing/customers', {
      customer,
      services_tariff: chance(0.5),
      rent_share: maybe(0.3, whole(1, 9)),
    });
  for (const { load, bus, zone } of some(draft.tables.loads, 0.6))
    addRows(draft, 'billing/load-terms', {
      ...{ load, subzone: maybe(0.3, `${zone} East`), district: maybe(0.5, one('con-edison', 'lipa')) },
      ...{ station_power: chance(0.3), metered_at_bus: !!bus && chance(0.7) },
    });
  const subzoneAt = (bus) => {
    const { zone } = draft.tables.buses.find((row) => row.bus === bus);
    return idsIn(draft, 'billing/load-terms', 'subzone').find((subzone) => subzone === `${zone} East`);
  };
  for (const { generator, kind, bus } of some(draft.tables.generators, 0.4))
    addRows(draft, 'billing/generator-terms', {
      ...{ generator, subzone: maybe(0.5, subzoneAt(bus)), schedule_class: maybe(0.7, one(...CLASSES)) },
      limited_storage: kind === 'storage' ? chance(0.5) : undefined,
    });
  for (const tcc of draw.several(0, 2, (k) => `Contract${k}`))
    addRows(draft, 'billing/tccs', {
      ...{ tcc, customer: one(...buyers), injection: one(...units), withdrawal: one(...zones) },
      ...{ mw: 5 * whole(1, 8), created_before_2010: chance(0.3) },
    });
  for (const generator of some(units, 0.4)) {
    const kind = one('reliability', 'reliability', 'I-R3', 'I-R5');
    const fuel = kind !== 'reliability' && maybe(0.6, { alternate_fuel_usd_per_mwh: 40, gas_usd_per_mwh: one(10, 35) });
    addRows(draft, 'billing/claims', { date: draft.date, generator, kind, usd: 500 * whole(1, 40), ...fuel });
  }
  drawDesignations(draft, draw, buyers);
  drawMonth(draft, draw, buyers);
}
