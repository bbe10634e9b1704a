import { atBus, lookupOf, transfer } from '../../case/lookup.js';
import { sum, sumOf } from '../../numbers.js';
import type { Model } from '../model.js';
import type { BlockLimit } from '../problem.js';
import { column, constant, isConstant, type Sum } from '../program-builder.js';
import type { Reach } from './reach.js';

/** Bids and transactions (17.1.3). A bid to buy costs the value it forgoes, so the gap is a share of real cost. */
export function addBlocks({ problem, program, hours, injections }: Model): Sum[] {
  return problem.blocks.map(({ first, last, price, lowerMw, upperMw, spread }) => {
    const cost = price * sum(hours.slice(first, last + 1));
    const mw = lowerMw < upperMw ? column(program.newColumn(cost, lowerMw, upperMw)) : constant(lowerMw);
    if (lowerMw < upperMw) program.offset -= cost * (price < 0 ? upperMw : lowerMw);
    for (let t = first; t <= last; t++) injections[t].push({ spread, mw });
    return mw;
  });
}

/** The least and most that a limit's sum can come to. */
function rangeOf({ problem, units }: Model, reach: Reach[][], limit: BlockLimit): [least: number, most: number] {
  const terms = [
    ...limit.blocks.map((block, k) => ({ ...problem.blocks[block], weight: limit.weights[k] })),
    ...limit.units.map(({ generator, point, weight }) => {
      const { on, output } = units[generator][point];
      const { lowerMw, upperMw } = isConstant(output)
        ? { lowerMw: output.constant, upperMw: output.constant }
        : reach[generator][point];
      return { lowerMw: isConstant(on) ? lowerMw : 0, upperMw, weight };
    }),
  ];
  return [
    sumOf(terms, ({ lowerMw, upperMw, weight }) => weight * (weight > 0 ? lowerMw : upperMw)),
    sumOf(terms, ({ lowerMw, upperMw, weight }) => weight * (weight > 0 ? upperMw : lowerMw)),
  ];
}

/** [interchange]: the transfer and ramp limits of 17.1.6.1. Gives each one's row, or −1 where nothing can break it. */
export function addBlockLimits(model: Model, reach: Reach[][], blocks: Sum[]): number[] {
  const { problem, program, hours, units } = model;
  return problem.blockLimits.map((limit) => {
    const [least, most] = rangeOf(model, reach, limit);
    if (least === most || (limit.lowerMw <= least && most <= limit.upperMw)) return -1;
    const over = program.newPenalty(limit.penalty * hours[limit.point]);
    const under = program.newPenalty(limit.penalty * hours[limit.point]);
    for (const [i, block] of limit.blocks.entries()) program.add(blocks[block], limit.weights[i]);
    for (const { generator, point, weight } of limit.units) program.add(units[generator][point].output, weight);
    program.addColumn(over, -1).addColumn(under, 1);
    // What is already scheduled may break a limit. The rest then answers only for not making it worse.
    return program.endRow(Math.min(limit.lowerMw, most), Math.max(limit.upperMw, least));
  });
}

/** Assumption: each DC line is a lossless transfer between its ends, anywhere within its limits. */
export function addDcLines({ problem, program, injections }: Model, t: number): Sum[] {
  const { bus } = lookupOf(problem.system);
  return problem.system.dcLines.map((line, k) => {
    const { minMw, maxMw } = problem.points[t].ratings.dcLines[k];
    const mw = minMw < maxMw ? column(program.newColumn(0, minMw, maxMw)) : constant(minMw);
    injections[t].push({ spread: transfer(atBus(bus(line.to)), atBus(bus(line.from))), mw });
    return mw;
  });
}
