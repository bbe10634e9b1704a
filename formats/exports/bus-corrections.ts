import type { System } from '../../market/case/system.js';
import type { LocationPrice } from '../../market/results/clearing.js';
import type { AdvisoryPoint, IntervalResult } from '../../market/results/real-time.js';
import { linesFor, numberCell, textCell } from './csv.js';

export const BUS_CORRECTION_HEADER = 'start,end,location,kind,posted_lbmp,corrected_lbmp\n';

function rowsOf(kind: string, locations: { id: string }[], prices: LocationPrice[], posted?: number[]): string[] {
  return prices.map(({ lbmp }, k) =>
    [textCell(locations[k].id), kind, numberCell(posted?.[k]), numberCell(lbmp)].join(),
  );
}

/** For an interval whose RTD was late. `posted` is absent when there was no advisory point to post. */
export function busCorrectionLines(
  system: System,
  interval: IntervalResult,
  posted: Pick<AdvisoryPoint, 'busLbmps' | 'proxyLbmps'> | undefined,
): string {
  const { proxies, buses } = interval.prices;
  return linesFor(interval, [
    ...rowsOf('proxy', system.proxies, proxies, posted?.proxyLbmps),
    ...rowsOf('bus', system.buses, buses, posted?.busLbmps),
  ]);
}
