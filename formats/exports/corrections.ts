import type { System } from '../../market/case/system.js';
import type { IntervalResult } from '../../market/results/real-time.js';
import { linesFor, numberCell, textCell } from './csv.js';

export const CORRECTION_HEADER = 'start,end,zone,posted_lbmp,corrected_lbmp\n';

/** For an interval whose RTD was late. `postedLbmps` is absent when there was no advisory point to post. */
export function correctionLines(system: System, interval: IntervalResult, postedLbmps: number[] | undefined): string {
  const rows = interval.prices.zones.map(({ lbmp }, z) =>
    [textCell(system.zones[z].id), numberCell(postedLbmps?.[z]), numberCell(lbmp)].join(),
  );
  return linesFor(interval, rows);
}
