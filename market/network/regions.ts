import { remembered } from '../numbers.js';
import type { Grid } from './grid.js';

const neighboursOf = remembered((grid: Grid): number[][] => {
  const neighbours = Array.from(grid.islandOf, (): number[] => []);
  for (const [k, from] of grid.from.entries()) {
    if (grid.susceptance[k] === 0) continue;
    neighbours[from].push(grid.to[k]);
    neighbours[grid.to[k]].push(from);
  }
  return neighbours;
});

/** An island's buses, each branch of a shortest-path tree whole before the next, so that neighbours stay together. */
function inTreeOrder(grid: Grid, root: number): number[] {
  const neighbours = neighboursOf(grid);
  const children = new Map<number, number[]>([[root, []]]);
  for (const [bus, own] of children) {
    for (const next of neighbours[bus]) {
      if (children.has(next)) continue;
      children.set(next, []);
      own.push(next);
    }
  }
  const order: number[] = [];
  for (const stack = [root]; stack.length > 0; ) {
    order.push(stack.pop() as number);
    stack.push(...(children.get(order[order.length - 1]) ?? []));
  }
  return order;
}

/** By island: its branches in service, in an order in which any stretch of them lies together. */
export const branchesInOrder = remembered((grid: Grid): number[][] => {
  const place = new Int32Array(grid.islandOf.length);
  for (const [root] of grid.islands) for (const [k, bus] of inTreeOrder(grid, root).entries()) place[bus] = k;
  const placeOf = (k: number): number => Math.max(place[grid.from[k]], place[grid.to[k]]);
  const byIsland = grid.islands.map((): number[] => []);
  for (const k of [...grid.from.keys()].sort((a, b) => placeOf(a) - placeOf(b)))
    if (grid.susceptance[k] !== 0) byIsland[grid.islandOf[grid.from[k]]].push(k);
  return byIsland;
});
