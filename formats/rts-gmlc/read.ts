import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../../market/case/case.js';
import { emptySystem, emptyTimeline } from '../../market/case/empty.js';
import type { Requirement, System } from '../../market/case/system.js';
import { type InputProblem, refuseIfAny } from '../input-error.js';
import { SHORTAGE_CURVES } from '../new-york-reserves.js';
import { someOf } from '../suggest.js';
import { settingsWith } from '../table/settings.js';
import { generatorsOf, productOf } from './generators.js';
import { readSeries } from './series.js';
import { membersOf, readSource, type Source, zoneName } from './tables.js';

/** The folder that holds SourceData, given it, SourceData itself, or the root of the published repository. */
export function findRtsGmlc(path: string): string | undefined {
  const folders = [path, join(path, 'RTS_Data'), ...(/SourceData[\\/]?$/.test(path) ? [join(path, '..')] : [])];
  return folders.find((folder) => existsSync(join(folder, 'SourceData')));
}

function crossCheck({ buses, branches, dcLines, generators, reserves, pointers }: Source): void {
  buses.checkUnique('Bus ID');
  branches.checkUnique('UID');
  dcLines.checkUnique('UID');
  generators.checkUnique('GEN UID');
  reserves.checkUnique('Reserve Product');
  pointers.checkUnique('Object', 'Category', 'Parameter', 'Simulation');
  const known = buses.ids('Bus ID');
  generators.checkKnown('Bus ID', known, 'bus');
  for (const end of ['From Bus', 'To Bus'] as const) {
    branches.checkKnown(end, known, 'bus');
    dcLines.checkKnown(end, known, 'bus');
  }
  const areas = buses.ids('Area');
  for (const { row, 'Eligible Regions': regions } of reserves.rows) {
    for (const area of membersOf(regions)) reserves.checkId({ row, column: 'Eligible Regions' }, area, areas, 'area');
  }
  for (const { row, Category, Object: area } of pointers.rows) {
    if (Category === 'Area') pointers.checkId({ row, column: 'Object' }, area, areas, 'area');
  }
  if (buses.whole && !buses.rows.some((bus) => bus['Bus Type'] === 'Ref')) {
    buses.report({ column: 'Bus Type' }, 'There is no reference bus.', 'Give one bus the type Ref.');
  }
}

function requirementsOf({ reserves }: Source, zoneCount: number): Requirement[] {
  return reserves.rows.flatMap((reserve) => {
    const product = productOf(reserve);
    if (!product) return [];
    const zones = membersOf(reserve['Eligible Regions']).map(zoneName);
    return {
      id: reserve['Reserve Product'],
      product,
      zones: zones.length === zoneCount ? [] : zones,
      mw: reserve['Requirement (MW)'],
      demandCurve: SHORTAGE_CURVES[product],
    };
  });
}

function systemOf(source: Source): System {
  const zones = [...new Set(source.buses.rows.map((bus) => zoneName(bus.Area)))];
  return {
    ...emptySystem(source.buses.rows.find((bus) => bus['Bus Type'] === 'Ref')?.['Bus ID'] ?? ''),
    zones: zones.map((id) => ({ id })),
    buses: source.buses.rows.map((bus) => ({
      id: bus['Bus ID'],
      zone: zoneName(bus.Area),
      loadShare: bus['MW Load'],
      shuntMw: bus['MW Shunt G'],
      latitude: bus.lat,
      longitude: bus.lng,
    })),
    branches: source.branches.rows.map((branch) => ({
      id: branch.UID,
      from: branch['From Bus'],
      to: branch['To Bus'],
      reactancePu: branch.X,
      resistancePu: branch.R,
      tap: branch['Tr Ratio'] || 1,
      shiftDegrees: 0,
      normalMw: branch['Cont Rating'],
      emergencyMw: branch['LTE Rating'],
      inService: true,
    })),
    dcLines: source.dcLines.rows.map((line) => ({
      id: line.UID,
      from: line['From Bus'],
      to: line['To Bus'],
      minMw: 0 - line['MW Load'],
      maxMw: line['MW Load'],
      inService: true,
    })),
    generators: generatorsOf(source),
    loads: zones.map((zone) => ({ id: zone, customer: `${zone} Load`, zone })),
    requirements: requirementsOf(source, zones.length),
  };
}

function leftOut({ generators, reserves }: Source, unused: Source['pointers']['rows'], system: System): string[] {
  const condensers = generators.rows.filter((unit) => unit['Unit Type'] === 'SYNC_COND').map((unit) => unit['GEN UID']);
  const downward = reserves.rows.filter((reserve) => !productOf(reserve)).map((reserve) => reserve['Reserve Product']);
  const fixed = new Set(
    system.generators.flatMap(({ id, offer }) => (offer.mode === 'self-committed-fixed' ? id : [])),
  );
  const series = unused
    .filter(({ Object: id, Parameter }) => !downward.includes(id) && !(Parameter === 'PMin MW' && fixed.has(id)))
    .map(({ Object: id, Parameter }) => `${Parameter} of ${id}`);
  const named = (what: string, names: string[]): string[] => (names.length > 0 ? [`${what} (${someOf(names)})`] : []);
  return [
    ...named('synchronous condensers', condensers),
    ...named('downward reserves', downward),
    ...named('some series', [...new Set(series)]),
    'reserves from wind and PV',
    'hydro reservoirs',
    "the solar-thermal plant's minimum output and starts",
    "the DC line's losses",
    'reactive power',
    'outage rates',
    'emissions',
  ];
}

const ASSUMED =
  'Assumed for RTS-GMLC: oil turbines start in 10 minutes and gas turbines in 30; nuclear units run throughout; ' +
  'hydro and rooftop PV follow their series; reserves are offered free, and spinning reserve counts toward Flex_Up; ' +
  'its clock is New York time.';

export async function readRtsGmlc(folder: string, overrides: readonly string[]): Promise<Case> {
  const problems: InputProblem[] = [];
  const settings = settingsWith(overrides, problems);
  const source = await readSource(folder, problems);
  crossCheck(source);
  const system = systemOf(source);
  const { series, unused } = await readSeries(folder, source, system, problems);
  const hasSeries = new Set(series.map(({ id }) => id));
  const forecast = system.generators.filter(
    ({ kind, offer }) => kind === 'wind' || kind === 'solar' || offer.mode === 'self-committed-fixed',
  );
  const lacking = [...system.loads, ...forecast].map(({ id }) => id).filter((id) => !hasSeries.has(id));
  if (problems.length === 0 && lacking.length > 0) {
    source.pointers.report({}, `There is no series for ${someOf(lacking)}.`, 'Add a pointer for each.');
  }
  refuseIfAny(problems);
  const warnings = [`Not modelled from RTS-GMLC: ${leftOut(source, unused, system).join('; ')}.`, ASSUMED];
  return { name: 'RTS-GMLC', settings, system, timeline: { ...emptyTimeline(), series }, warnings };
}
