import { CAM_MODES } from '../../../market/calendar/timetable.js';
import { addRows, addSeries, idsIn } from './draft.js';
import { committedUnits } from './fleet.js';

/** Every kind of event, and meters that disagree with base points. Where all is `foreseen`, nothing is a surprise. */
export function drawEvents(draft, draw, { span, moment, profile }, foreseen) {
  const { one, whole, maybe, chance, some } = draw;
  const units = committedUnits(draft);
  const zones = () => maybe(0.3, one(...idsIn(draft, 'zones', 'zone')));
  const equipment = [
    ...idsIn(draft, 'generators', 'generator'),
    ...idsIn(draft, 'branches', 'branch'),
    ...idsIn(draft, 'dc-lines', 'dc_line'),
  ];
  const derated = [
    ...equipment,
    ...idsIn(draft, 'interfaces', 'interface'),
    ...idsIn(draft, 'external-interfaces', 'external_interface'),
  ];
  const deals = (draft.tables.transactions ?? []).flatMap(({ transaction, start }) =>
    transaction.startsWith('Deal') && start === undefined ? transaction : [],
  );
  const forced = () => !foreseen && chance(0.6);
  const kinds = [
    () => ({ event: 'outage', ...span(), equipment: one(...equipment), forced: forced() }),
    () => ({ event: 'derate', ...span(), equipment: one(...derated), limit_mw: 10 * whole(1, 6), forced: forced() }),
    () => ({ event: one('emergency-limits', 'demand-response-call'), ...span(), zones: zones() }),
    () =>
      units.length > 0 && {
        ...{ event: one('reliability-commitment', 'supplemental-commitment'), ...span(one(15, 60)) },
        equipment: one(...units),
      },
    () => !foreseen && { event: 'rtd-cam', start: moment(1), mode: one(...CAM_MODES), zones: zones() },
    () =>
      !foreseen &&
      deals.length > 0 && {
        ...{ event: 'checkout-failure', ...span(60), transaction: one(...deals) },
        ...{ confirmed_mw: maybe(0.4, 5), within_customer_control: chance(0.6) },
      },
  ];
  addRows(draft, 'events', ...draw.several(0, 4, () => one(kinds[0], kinds[1], ...kinds)()).filter(Boolean));
  for (const { generator, upper_mw } of foreseen ? [] : some(draft.tables.generators, 0.05))
    addSeries(
      draft,
      'real-time/metered-output-mw',
      generator,
      profile(5, () => whole(0, upper_mw)),
    );
}
