import { addRows, addSeries, idsIn } from './draft.js';

const LETTERS = ['A', 'F', 'J'];

/** From one bus to a dozen, joined in a tree with a few loops. */
export function drawNetwork(draft, draw, { profile }) {
  const { one, whole, maybe, several, some, chance } = draw;
  const count = one(1, 1, 2, 2, 3, 3, 4, 5, 7, 12);
  const zones = LETTERS.slice(-Math.min(count, whole(1, 3)));
  const buses = several(count, count, (k) => `Bus${k}`);
  addRows(draft, 'zones', ...zones.map((letter) => ({ zone: `Zone${letter}`, letter })));
  for (const [k, bus] of buses.entries())
    addRows(draft, 'buses', {
      ...{ bus, zone: `Zone${zones[k % zones.length]}` },
      ...{ load_share: one(1, 1, 2, 5), shunt_mw: maybe(0.03, 1) },
    });
  draft.settings.referenceBus = one(...buses);
  if (count === 1) return;

  const pair = () => draw.shuffled(buses).slice(0, 2);
  const ends = [...buses.slice(1).map((bus, k) => [buses[whole(0, k)], bus]), ...several(0, Math.min(count, 4), pair)];
  const tightness = one(0, 0.3, 0.7);
  for (const [k, [from_bus, to_bus]] of ends.entries()) {
    const normal_mw = maybe(tightness, 10 * whole(4, 20));
    addRows(draft, 'branches', {
      ...{ branch: `Line${k + 1}`, from_bus, to_bus, normal_mw, emergency_mw: maybe(0.4, normal_mw && normal_mw + 30) },
      ...{ reactance_pu: one(0.05, 0.1, 0.2), resistance_pu: maybe(0.6, one(0.005, 0.01, 0.02)) },
      ...{ tap: maybe(0.05, 1.05), shift_degrees: maybe(0.03, 1), margin_mw: maybe(0.2, one(0, 10)) },
    });
  }
  const lines = idsIn(draft, 'branches', 'branch');
  draft.settings['network.losses'] = chance(0.6);
  draft.settings['network.security'] = one('none', 'listed', 'listed', 'all');
  // Only a branch that closes a loop can be lost without splitting the network.
  for (const line of some(lines.slice(count - 1), 0.4))
    addRows(draft, 'contingencies', { contingency: `Lose${line}`, branches: line });
  if (chance(0.25)) {
    const [branches, reversed_branches] = draw.shuffled(lines);
    const limits = { forward_mw: 10 * whole(4, 15), reverse_mw: maybe(0.5, 10 * whole(4, 15)) };
    addRows(draft, 'interfaces', { interface: 'Corridor', branches, reversed_branches, ...limits });
    for (const file of some(['day-ahead/forward-limit-mw', 'real-time/reverse-limit-mw'], 0.3))
      addSeries(
        draft,
        file,
        'Corridor',
        profile(60, () => 10 * whole(4, 15)),
      );
  }
  if (chance(0.15)) {
    const [from_bus, to_bus] = pair();
    addRows(draft, 'dc-lines', { dc_line: 'Cable', from_bus, to_bus, min_mw: maybe(0.3, 0), max_mw: 10 * whole(1, 6) });
  }
  if (chance(0.15)) {
    const [enters_at_bus, leaves_at_bus] = pair();
    addRows(draft, 'unscheduled-flows', { flow: 'Loop', enters_at_bus, leaves_at_bus, nerc_priority: maybe(0.5, 2) });
    addSeries(
      draft,
      'day-ahead/unscheduled-flow-mw',
      'Loop',
      profile(60, () => whole(-20, 40)),
    );
  }
}

export const insideBuses = ({ tables }) => tables.buses.filter(({ zone }) => zone !== 'external').map(({ bus }) => bus);
