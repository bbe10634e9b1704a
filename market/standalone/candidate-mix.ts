import { ProgramBuilder } from '../model/program-builder.js';
import type { Solver } from '../model/solver.js';
import { clamp, sumOf } from '../numbers.js';
import { PENALTY } from './parts.js';
import { byProduct, givenMw, type Prices, type Product, pricesFor, type Quota } from './quotas.js';
import { profitOf, type Schedule } from './self-scheduling.js';

const PRICE_RANGE = { energy: [-10 * PENALTY, 10 * PENALTY], reserve: [0, PENALTY], quota: [0, Infinity] };

/** By hour: what the thermal units and the renewable ones, between their least and most, must serve. */
export interface Need {
  loadMw: number[];
  reserveMw: number[];
  renewableMw: number[][];
  quotas: Quota[];
}

export interface Mix {
  /** By unit, then schedule. A unit's weights add up to one. */
  weights: number[][];
  move: Prices;
  /** What the move would add to the bound if units had no other schedules. */
  gain: number;
  /** What the mix leaves unmet because a price could not move far enough. */
  imbalanceMw: number;
}

/** The most that `other` can gain on `chosen` by any move within the box. */
function mostGain(other: Schedule, chosen: Schedule, prices: Prices, box: Prices): number {
  return sumOf(box.energy, (room, t) => {
    const moreMw = other.reserveMw[t] - chosen.reserveMw[t];
    const reserveRoom = moreMw > 0 ? box.reserve[t] : Math.min(box.reserve[t], prices.reserve[t]);
    return Math.abs(other.outputMw[t] - chosen.outputMw[t]) * room + Math.abs(moreMw) * reserveRoom;
  });
}

/** The move of the prices, within a box, that is best for the bound. Its duals mix each unit's schedules. */
export function bestMix(need: Need, schedules: Schedule[][], prices: Prices, box: Prices, solver: Solver): Mix {
  const program = new ProgramBuilder();
  const { quotas } = need;
  const regrets = schedules.map((own, i) => {
    const met = pricesFor(i, prices, quotas);
    const profits = own.map((schedule) => profitOf(schedule, met));
    const most = Math.max(...profits);
    return profits.map((profit) => most - profit);
  });
  const chosen = schedules.map((own, i) => own[regrets[i].indexOf(0)]);
  const moveColumns = (product: Product, surplusMw: (t: number) => number): number[] =>
    prices[product].map((price, t) => {
      const [least, most] = PRICE_RANGE[product];
      const [lower, upper] = [-1, 1].map((side) => clamp(price + side * box[product][t], least, most) - price);
      return program.newColumn(surplusMw(t), lower, upper);
    });
  const columns = {
    energy: moveColumns('energy', (t) => sumOf(chosen, ({ outputMw }) => outputMw[t]) - need.loadMw[t]),
    reserve: moveColumns('reserve', (t) => sumOf(chosen, ({ reserveMw }) => reserveMw[t]) - need.reserveMw[t]),
    quota: moveColumns('quota', (q) => sumOf(chosen, (own, i) => givenMw(quotas[q], i, own)) - quotas[q].neededMw),
  };
  for (const [t, price] of prices.energy.entries()) {
    const earned = program.newColumn(1, -Infinity, Infinity);
    const now = price * need.renewableMw[t][Number(price > 0)];
    for (const mw of need.renewableMw[t])
      program
        .addColumn(earned, 1)
        .addColumn(columns.energy[t], -mw)
        .endRow(price * mw - now, Infinity);
  }
  // Each row is a schedule's difference from the chosen one, which keeps it sparse.
  const rows = schedules.map((own, i) => {
    let earned: number | undefined;
    return own.map((other, k) => {
      const lessMw = quotas.map((quota) => givenMw(quota, i, chosen[i]) - givenMw(quota, i, other));
      const fromQuotas = sumOf(lessMw, (mw, q) => Math.abs(mw) * box.quota[q]);
      if (mostGain(other, chosen[i], prices, box) + fromQuotas <= regrets[i][k]) return -1;
      earned ??= program.newColumn(1, 0, Infinity);
      for (const [t, index] of columns.energy.entries()) {
        program.addColumn(index, chosen[i].outputMw[t] - other.outputMw[t]);
        program.addColumn(columns.reserve[t], chosen[i].reserveMw[t] - other.reserveMw[t]);
      }
      for (const [q, index] of columns.quota.entries()) program.addColumn(index, lessMw[q]);
      return program.addColumn(earned, 1).endRow(-regrets[i][k], Infinity);
    });
  });

  const open = solver.open(program.program());
  const solution = open.solve();
  open.dispose();
  if (!solution) throw new Error('The search for prices found no move, though standing still is one.');
  const { values, duals, reducedCosts, cost } = solution;
  const unmetMw = (product: Product): number =>
    sumOf(columns[product], (index, t) =>
      Math.abs(values[index]) < 0.999 * box[product][t] ? 0 : Math.abs(reducedCosts[index]),
    );
  return {
    weights: rows.map((own, i) =>
      own.map((row, k) =>
        schedules[i][k] === chosen[i] ? 1 - sumOf(own, (other) => duals[other] ?? 0) : (duals[row] ?? 0),
      ),
    ),
    move: byProduct((product) => columns[product].map((index) => values[index])),
    gain: -cost,
    imbalanceMw: unmetMw('energy') + unmetMw('reserve') + unmetMw('quota'),
  };
}
