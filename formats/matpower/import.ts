import { parse } from 'node:path';
import type { Case } from '../../market/case/case.js';
import { emptySystem, emptyTimeline } from '../../market/case/empty.js';
import { settingsSchema } from '../../market/case/settings.js';
import type { Generator } from '../../market/case/system.js';
import type { Series } from '../../market/case/timeline.js';
import { isIntermittent } from '../../market/units/traits.js';
import { readContingencies } from './change-table.js';
import { generatorsOf } from './generators.js';
import { areaName, flatProfile, readLoadProfile } from './load-profile.js';
import { counted, type MatpowerCase, readMatpower } from './read.js';

export interface ImportSources {
  load?: string;
  contingencies?: string;
}

function networkAssumptions({ branches, buses, dcLines }: MatpowerCase): string[] {
  const ids = (items: { id: string }[]): string[] => items.map(({ id }) => id);
  return [
    "Each area is a zone with one load, spread over its buses as the file's load is. No reserves are required.",
    ...counted('Negative loads are constant injections', ids(buses.filter(({ loadMw }) => loadMw < 0))),
    ...counted(
      'Emergency ratings are rateA where rateC is 0',
      ids(branches.filter((b) => b.emergencyMw === null && b.normalMw !== null)),
    ),
    ...counted(
      'Emergency ratings are rateA where rateC is lower',
      ids(branches.filter((b) => (b.emergencyMw ?? Infinity) < (b.normalMw ?? 0))),
    ),
    ...counted('DC lines are dispatched freely between their limits, with no losses', ids(dcLines)),
  ];
}

/** Wind and solar at full output, for as long as the load runs. */
function flatForecasts(generators: Generator[], { stamps, end }: Series): Series[] {
  const span = { quantity: 'upper-limit', market: 'day-ahead', stamps, end } as const;
  return generators
    .filter(isIntermittent)
    .map(({ id, normalUpperMw }) => ({ ...span, id, values: stamps.map(() => normalUpperMw) }));
}

/** A market case from a MATPOWER one. Its warnings are what had to be assumed or left out. */
export async function importMatpower(path: string, sources: ImportSources): Promise<Case> {
  const source = await readMatpower(path);
  const assumed = [...source.warnings, ...networkAssumptions(source)];
  const areaOf = new Map(source.buses.map(({ id, area }) => [id, areaName(area)]));
  const areaLoadsMw = new Map<string, number>();
  for (const { area, loadMw } of source.buses)
    areaLoadsMw.set(area, (areaLoadsMw.get(area) ?? 0) + Math.max(loadMw, 0));
  const zones = [...areaLoadsMw.keys()].map(areaName);

  const generators = generatorsOf(source.units, (bus) => `${areaOf.get(bus)} Generation`, assumed);
  const series = sources.load
    ? await readLoadProfile(sources.load, areaLoadsMw, assumed)
    : flatProfile(areaLoadsMw, assumed);
  const { contingencies, leftOut } = sources.contingencies
    ? await readContingencies(sources.contingencies, source)
    : { contingencies: [], leftOut: ['With no contingency table, only the base case is secured.'] };
  const system = {
    ...emptySystem(source.referenceBus),
    ...{ baseMva: source.baseMva, dcLines: source.dcLines, generators, contingencies },
    zones: zones.map((id) => ({ id })),
    buses: source.buses.map(({ id, area, loadMw, shuntMw }) => ({
      id,
      zone: areaName(area),
      loadShare: Math.max(loadMw, 0),
      shuntMw: shuntMw + Math.min(loadMw, 0),
    })),
    branches: source.branches.map((branch) => ({
      ...branch,
      emergencyMw: branch.normalMw === null ? branch.emergencyMw : Math.max(branch.emergencyMw ?? 0, branch.normalMw),
    })),
    loads: zones.map((zone) => ({ id: zone, customer: `${zone} Load`, zone })),
  };
  const timeline = { ...emptyTimeline(), series: [...series, ...flatForecasts(generators, series[0])] };
  return {
    name: parse(path).name,
    settings: settingsSchema.parse({}),
    system,
    timeline,
    warnings: [...assumed, ...leftOut],
  };
}
