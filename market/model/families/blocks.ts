import { atBus, lookupOf, transfer } from '../../case/lookup.js';
import { sum } from '../../numbers.js';
import type { Model } from '../model.js';
import { column, constant, type Sum } from '../program-builder.js';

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

/** [interchange]: the transfer and ramp limits of 17.1.6.1. Gives each one's row, or −1 where no block can move. */
export function addBlockLimits({ problem, program, hours }: Model, blocks: Sum[]): number[] {
  return problem.blockLimits.map((limit) => {
    if (limit.blocks.every((block) => blocks[block].columns.length === 0)) return -1;
    const over = program.newPenalty(limit.penalty * hours[limit.point]);
    const under = program.newPenalty(limit.penalty * hours[limit.point]);
    for (const [i, block] of limit.blocks.entries()) program.add(blocks[block], limit.weights[i]);
    return program.addColumn(over, -1).addColumn(under, 1).endRow(limit.lowerMw, limit.upperMw);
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
