import { contains } from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import { constraintName } from '../../market/explain/congestion.js';
import { solvedRtdPass } from '../../market/real-time/rtd.js';
import type { Clearing } from '../../market/results/clearing.js';
import type { RtdPassResult } from '../../market/results/real-time.js';
import { readDayAheadPass } from '../../record/results/periods.js';
import { loadAll } from '../../record/sources.js';
import type { DayAheadPass, RtdPass } from '../../record/steps.js';
import type { Moment } from './places.js';

/** The passes side by side. A row has a value for each pass. */
export interface PassTable {
  passes: string[];
  groups: { title: string; rows: { name: string; values: number[] }[] }[];
}

async function clearingsOf({ day, at, isDayAhead }: Moment): Promise<[string, Clearing][]> {
  const { index, artifacts } = day;
  if (!isDayAhead) {
    const refs = index.rtd.find((entry) => contains(entry, at))?.passes ?? {};
    const passes = await loadAll<RtdPass, RtdPassResult>(artifacts, 'rtd-pass', refs);
    return (Object.keys(refs) as RtdPass[]).map((pass) => [pass, solvedRtdPass(passes, pass).binding]);
  }
  const clearings: [string, Clearing][] = [];
  for (const pass of Object.keys(index.dayAhead?.passes ?? {}).sort() as DayAheadPass[]) {
    const hour = (await readDayAheadPass(day, pass)).clearings.find((clearing) => contains(clearing, at));
    clearings.push([pass, hour as Clearing]);
  }
  return clearings;
}

export async function passTable(moment: Moment, system: System): Promise<PassTable> {
  const named = await clearingsOf(moment);
  const clearings = named.map(([, clearing]) => clearing);
  const rows = (names: string[], read: (clearing: Clearing, k: number) => number): PassTable['groups'][0]['rows'] =>
    names.map((name, k) => ({ name, values: clearings.map((clearing) => read(clearing, k)) }));
  const ids = (list: { id: string }[]): string[] => list.map(({ id }) => id);
  const limits = [...new Set(clearings.flatMap(({ constraints }) => constraints.map(constraintName)))];
  const shadowPrices = [
    ...rows(
      limits,
      ({ constraints }, k) => constraints.find((one) => constraintName(one) === limits[k])?.shadowPrice ?? 0,
    ),
    ...rows(ids(system.requirements), ({ requirements }, r) => requirements[r].shadowPrice),
  ];
  const outputs = rows(ids(system.generators), ({ units }, i) => units[i].outputMw);
  const energy = rows(['Energy at the Reference Bus'], ({ prices }) => prices.buses[0].energy);
  const groups = [
    {
      title: 'Energy and shadow prices',
      rows: [...energy, ...shadowPrices.filter(({ values }) => values.some(Boolean))],
    },
    {
      title: 'Units that differ, MW',
      rows: outputs.filter(({ values }) => Math.max(...values) - Math.min(...values) >= 0.05),
    },
    { title: 'LBMPs before scarcity rules', rows: rows(ids(system.zones), ({ prices }, k) => prices.zones[k].lbmp) },
  ];
  return { passes: named.map(([pass]) => pass), groups: groups.filter((group) => group.rows.length > 0) };
}
