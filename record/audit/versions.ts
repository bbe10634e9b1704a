import type { DayTally } from '../../market/audit/ledger/ledger.js';
import type { StoredCorrections } from '../../market/audit/tables.js';
import { contains, type DispatchDate, dispatchDay } from '../../market/calendar/time.js';
import type { Corrections } from '../../market/settlement/positions/corrections.js';
import type { SettlementVersion } from '../settlement/versions.js';
import type { Artifacts, Ref } from '../store.js';

/** A run's settlements, oldest first, and the inputs on which each date is rebilled and each month billed. */
export interface Settlements {
  versions: SettlementVersion[];
  inputs: Map<DispatchDate, Ref>;
}

/** By version number and date. */
export type Tallies = Map<number, Map<DispatchDate, DayTally>>;

export interface RebilledDay {
  settlement: Ref;
  corrections: StoredCorrections[];
}

/** Undefined where a version has the day as the one before had it, and has no new correction of it. */
export async function rebilledDay(
  artifacts: Artifacts,
  [before, version]: SettlementVersion[],
  date: DispatchDate,
): Promise<RebilledDay | undefined> {
  const [earlier, settlement] = [before, version].map(({ days }) => days.find((day) => day.date === date)?.settlement);
  if (!settlement) return undefined;
  const corrections = await Promise.all(
    version.corrections.map((ref) => artifacts.get<Corrections>('corrections', ref)),
  );
  const day = dispatchDay(date);
  const isCorrected = corrections
    .slice(before.corrections.length)
    .some(({ meters, prices, faults }) => [...meters, ...prices, ...faults].some(({ start }) => contains(day, start)));
  return isCorrected || settlement !== earlier ? { settlement, corrections } : undefined;
}

/** The day as the latest version up to `number` that settled it has it. */
export function tallyOf(tallies: Tallies, number: number, date: DispatchDate): DayTally {
  for (let earlier = number; earlier > 0; earlier--) {
    const tally = tallies.get(earlier)?.get(date);
    if (tally) return tally;
  }
  throw new Error(`the ledger of ${date} was not worked out`);
}
