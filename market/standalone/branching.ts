import { unitsBySize } from '../commitment/counts.js';
import { sumOf } from '../numbers.js';
import type { ThermalUnit } from './commitment-case.js';
import type { PriceSearch } from './price-search.js';
import type { Quota } from './quotas.js';

// A case is split by how many units of a size run in an hour. Forbidding one unit would only substitute a similar unit.

const WHOLE = 1e-3;

/** Hours on end in which the mix runs `count` units of a group and a fraction of one more. */
export interface Branching {
  units: number[];
  sizeMw: number;
  count: number;
  /** A guess at what the fraction saves in all those hours, and the one in which it saves most. */
  worth: number;
  hour: number;
}

export function groupsBySize(thermal: ThermalUnit[]): number[][] {
  const free = [...thermal.keys()].filter((i) => !thermal[i].mustRun);
  return unitsBySize(free, (i) => thermal[i].maxMw);
}

/** Undefined when every group's count is whole in every hour. */
export function bestBranching(search: PriceSearch, thermal: ThermalUnit[], groups: number[][]): Branching | undefined {
  const { prices, meanPrice } = search;
  const all: Branching[] = [];
  for (const units of groups) {
    const sizeMw = Math.max(1, thermal[units[0]].maxMw);
    let open: Branching | undefined;
    let most = 0;
    for (const [hour, price] of prices.energy.entries()) {
      const running = sumOf(units, (i) => search.shareOn(i, hour));
      const [count, fraction] = [Math.floor(running), Math.abs(running - Math.round(running))];
      if (fraction <= WHOLE || open?.count !== count) [open, most] = [undefined, 0];
      if (fraction <= WHOLE) continue;
      if (!open) {
        open = { units, sizeMw, count, worth: 0, hour };
        all.push(open);
      }
      const worth = fraction * sizeMw * (meanPrice + Math.max(Math.abs(price), prices.reserve[hour]));
      open.worth += worth;
      if (worth > most) [most, open.hour] = [worth, hour];
    }
  }
  return all.sort((a, b) => b.worth - a.worth)[0];
}

/** At most the count, or at least one more. */
export function halvesOf({ units, sizeMw, count, hour }: Branching, thermal: ThermalUnit[]): Quota[] {
  const quota = (weightMw: number, limit: number): Quota => {
    const weightsMw = thermal.map((_, i) => (units.includes(i) ? weightMw : 0));
    return { hour, weightsMw, neededMw: limit * weightMw, implied: false };
  };
  return [quota(-sizeMw, count), quota(sizeMw, count + 1)];
}
