import type { Case } from '../../market/case/case.js';
import { fold, quote, someOf } from '../suggest.js';
import { groupBy } from '../table/ids.js';
import { unitConflicts } from './unit-conflicts.js';

/** The forbidden paths know these areas by name. */
const NAMED_AREAS = ['PJM', 'IESO'];

/** No table lists these names, so a slip in one makes a new zone, area or customer. */
function nearNames({ system, timeline }: Pick<Case, 'system' | 'timeline'>): string[] {
  const { zones, externalInterfaces, generators, loads, demandResponse } = system;
  const { bids, transactions } = timeline;
  const names = {
    zones: zones.map(({ id }) => id),
    areas: [
      ...NAMED_AREAS,
      ...externalInterfaces.map(({ area }) => area),
      ...transactions.flatMap(({ sourceArea, sinkArea }) => [sourceArea ?? [], sinkArea ?? []].flat()),
    ],
    customers: [generators, loads, demandResponse, bids, transactions].flatMap((list) =>
      list.map(({ customer }) => customer),
    ),
  };
  return Object.entries(names).flatMap(([what, all]) =>
    [...groupBy([...new Set(all)], fold).values()]
      .filter((alike) => alike.length > 1)
      .map((alike) => `${someOf(alike.map(quote))} are taken as different ${what}. If they are one, spell them alike.`),
  );
}

function loneBuses({ buses, branches, dcLines }: Case['system']): string[] {
  const joined = new Set([...branches, ...dcLines].flatMap(({ from, to }) => [from, to]));
  const lone = buses.map(({ id }) => id).filter((id) => !joined.has(id));
  return buses.length > 1 && lone.length > 0 ? [`No branch reaches ${someOf(lone)}, so each balances alone.`] : [];
}

function unlimitedGenerators({ buses, generators, proxies }: Case['system']): string[] {
  const unlimited = new Set(buses.filter(({ zone }) => zone === null).map(({ id }) => id));
  for (const { bus } of proxies) unlimited.delete(bus);
  return generators
    .filter(({ bus }) => unlimited.has(bus))
    .map(
      ({ id, bus }) =>
        `Generator ${quote(id)} is on the external bus ${quote(bus)}, which has no proxy bus, so no transfer or ramp limit holds it.`,
    );
}

/** Warnings of what is valid, but more often a slip. */
export function warningsOf(kase: Case): string[] {
  return [...nearNames(kase), ...loneBuses(kase.system), ...unlimitedGenerators(kase.system), ...unitConflicts(kase)];
}
