import { integrate } from '../../market/case/series.js';
import type { Load } from '../../market/case/system.js';
import type { Series } from '../../market/case/timeline.js';
import { roundTo, sum } from '../../market/numbers.js';
import { zoneIds } from '../case-folder/read-network.js';
import type { Sheets } from '../case-folder/tables/index.js';
import { fold, quote, someOf } from '../suggest.js';
import { groupBy } from '../table/ids.js';
import { ZONES } from './columns.js';
import type { PostedSeries } from './read-series.js';

/** A series has no way to say "unlimited" over a table that gives a limit. */
const BEYOND_ANY_FLOW_MW = 99_999;

const NUMBER_ZONES = "Give each zone that has load its own PTID, from NYISO's 61752 (A) to 61762 (K).";

function ptidOfZone({ zones }: Sheets, id: string): number | undefined {
  const row = zones.rows.find(({ zone }) => zone === id);
  const names = [id, row?.letter ?? ''].map((name) => fold(name).replace(/^zone/, ''));
  const known = ZONES.find(({ name, letter }) => names.includes(fold(name)) || names.includes(fold(letter)));
  return row?.ptid ?? known?.ptid;
}

/** Each load's share of its zone: as in the case's own energy, or equal where it has none. */
function sharesOf(loads: Pick<Load, 'id'>[], own: readonly Series[]): number[] {
  const means = loads.map(({ id }) => {
    const series = own.find((one) => one.quantity === 'load' && one.id === id);
    return (series && integrate(series, { start: series.stamps[0], end: series.end }).mean) || 0;
  });
  return means.map((mean) => (sum(means) > 0 ? mean / sum(means) : 1 / loads.length));
}

function noteUnused(posted: PostedSeries[], used: Set<PostedSeries>, what: string, notes: string[]): void {
  const unused = [...new Set(posted.filter((one) => !used.has(one)).map(({ id, ptid }) => `${id} (${ptid})`))];
  if (unused.length > 0)
    notes.push(`Left out, since no ${what} of the case has the PTID or name: ${someOf(unused, 20)}.`);
}

/** NYISO's zonal load, as the load of the case's customers. */
export function fitLoad(posted: PostedSeries[], sheets: Sheets, own: readonly Series[], notes: string[]): Series[] {
  if (posted.length === 0) return [];
  const withLoad = new Set(own.filter(({ quantity }) => quantity === 'load').map(({ id }) => id));
  const zonal = [...(zoneIds(sheets) ?? [])].filter((zone) => withLoad.has(zone) || ptidOfZone(sheets, zone));
  const loads =
    sheets.loads.state === 'absent'
      ? zonal.map((zone) => ({ id: zone, zone }))
      : sheets.loads.rows.map(({ load, zone }) => ({ id: load, zone }));
  if (loads.length === 0)
    sheets.zones.report({ column: 'ptid' }, "No zone of the case is one of NYISO's.", NUMBER_ZONES);
  const used = new Set<PostedSeries>();
  const series = [...groupBy(loads, ({ zone }) => zone)].flatMap(([zone, members]) => {
    const found = posted.filter(({ ptid }) => ptid === ptidOfZone(sheets, zone));
    const at = { row: sheets.zones.rows.find((row) => row.zone === zone)?.row, column: 'ptid' };
    if (found.length === 0)
      sheets.zones.report(at, `NYISO's files have no load for the zone ${quote(zone)}.`, NUMBER_ZONES);
    if (found.some((one) => used.has(one)))
      sheets.zones.report(at, `${quote(zone)} is a second zone for NYISO's ${found[0].id}.`, NUMBER_ZONES);
    const shares = sharesOf(members, own);
    if (members.length > 1) {
      notes.push(
        `The load of ${zone} is shared: ${members.map(({ id }, k) => `${id} ${(100 * shares[k]).toFixed(1)}%`).join(', ')}.`,
      );
    }
    return found.flatMap((one) => {
      used.add(one);
      return members.map(({ id }, k) => ({
        ...one,
        id,
        values: one.values.map((mw) => (mw === null ? null : roundTo(mw * shares[k], 4))),
      }));
    });
  });
  noteUnused(posted, used, 'zone with load', notes);
  return series;
}

/** NYISO's limits, as those of the case's interfaces. Its external schedules count imports as positive, as a case does. */
export function fitLimits(
  posted: PostedSeries[],
  { interfaces, externalInterfaces }: Sheets,
  notes: string[],
): Series[] {
  if (posted.length === 0) return [];
  const faces = [
    ...interfaces.rows.map((row) => ({
      id: row.interface,
      ptid: row.ptid,
      'forward-limit': row.forward_mw,
      'reverse-limit': row.reverse_mw,
    })),
    ...externalInterfaces.rows.map((row) => ({
      id: row.external_interface,
      ptid: row.ptid,
      'forward-limit': row.import_mw,
      'reverse-limit': row.export_mw,
    })),
  ];
  const [used, unposted, raised, lifted] = [
    new Set<PostedSeries>(),
    [] as string[],
    new Set<string>(),
    new Set<string>(),
  ];
  const series = faces.flatMap((face) => {
    const found = posted.filter(({ id, ptid }) =>
      face.ptid === undefined ? fold(id) === fold(face.id) : ptid === face.ptid,
    );
    if (found.length === 0) unposted.push(face.id);
    return found.flatMap((one) => {
      used.add(one);
      const unlimited = face[one.quantity as 'forward-limit' | 'reverse-limit'] === null;
      if (unlimited && one.values.every((mw) => mw === Infinity || mw === null)) return [];
      const values = one.values.map((mw) => {
        if (mw === Infinity) lifted.add(face.id);
        if (mw !== null && mw < 0) raised.add(face.id);
        return mw === null ? null : Math.max(0, Math.min(mw, BEYOND_ANY_FLOW_MW));
      });
      return { ...one, id: face.id, values };
    });
  });
  noteUnused(posted, used, 'interface', notes);
  if (unposted.length > 0)
    notes.push(`NYISO's files give no limits for ${someOf(unposted, 20)}, so the case's own stand.`);
  if (lifted.size > 0)
    notes.push(`Where NYISO posts no limit for ${someOf([...lifted])}, it is written as ${BEYOND_ANY_FLOW_MW} MW.`);
  if (raised.size > 0) notes.push(`A limit that would force a flow over ${someOf([...raised])} is written as 0 MW.`);
  if (series.length > 0)
    notes.push(
      "The limits are real time's. Where the day-ahead market has none of its own, it takes each hour's mean.",
    );
  return series;
}
