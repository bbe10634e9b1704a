import { levelAt } from './draft.js';

// The day-ahead market of a smallest case, worked out from its tables alone: every commitment that minimum times allow.

const [SHEDDING, OVERGENERATION] = [10_000, 1000];

function unitsOf({ tables }) {
  return tables.generators.map((unit) => ({ ...unit, ...tables.offers.find((o) => o.generator === unit.generator) }));
}

/** An hour's cost in merit order, and the price of the next MW, or of the last where there is no more. */
export function meritOrder(draft, on, hour) {
  const running = unitsOf(draft).filter((_, i) => on[i]);
  const steps = running
    .flatMap((unit) => [
      { mw: unit.step_1_mw - unit.min_gen_mw, price: unit.step_1_usd_per_mwh },
      { mw: unit.step_2_mw - unit.step_1_mw, price: unit.step_2_usd_per_mwh },
    ])
    .sort((a, b) => a.price - b.price);
  const loadMw = levelAt(draft.series['day-ahead/load-mw'].ZoneJ, 60 * hour);
  let leftMw = running.reduce((mw, unit) => mw - unit.min_gen_mw, loadMw);
  let cost = running.reduce((total, unit) => total + unit.min_gen_usd_per_hour, 0);
  if (leftMw < 0) return { cost: cost - leftMw * OVERGENERATION, price: -OVERGENERATION };
  for (const { mw, price } of steps) {
    cost += Math.min(mw, leftMw) * price;
    if (mw > leftMw) return { cost, price };
    leftMw -= mw;
  }
  return { cost: cost + leftMw * SHEDDING, price: leftMw > 0 ? SHEDDING : steps.at(-1).price };
}

/** The least cost of the day. Paths that leave each unit as long in the same status are merged, which loses none. */
export function leastCost(draft, hours) {
  const units = unitsOf(draft);
  let paths = [{ cost: 0, statuses: units.map((unit) => ({ on: unit.initial_on, hours: unit.initial_hours })) }];
  for (let hour = 0; hour < hours; hour++) {
    const next = new Map();
    for (let choice = 0; choice < 2 ** units.length; choice++) {
      const on = units.map((_, i) => Boolean(choice & (1 << i)));
      const hourCost = meritOrder(draft, on, hour).cost;
      for (const path of paths) {
        const isTooSoon = (was, i) => was.on !== on[i] && was.hours < units[i][`min_${was.on ? 'run' : 'down'}_hours`];
        if (path.statuses.some(isTooSoon)) continue;
        const statuses = path.statuses.map((was, i) => ({
          on: on[i],
          hours: was.on === on[i] ? Math.min(was.hours + 1, 3) : 1,
        }));
        const starts = units.map((unit, i) => (on[i] && !path.statuses[i].on ? unit.start_up_1_usd : 0));
        const [key, cost] = [JSON.stringify(statuses), starts.reduce((a, b) => a + b, path.cost + hourCost)];
        if (cost < (next.get(key)?.cost ?? Infinity)) next.set(key, { cost, statuses });
      }
    }
    paths = [...next.values()];
  }
  return Math.min(...paths.map(({ cost }) => cost));
}
