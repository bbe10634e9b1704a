import type { Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { inZones, lookupOf } from '../case/lookup.js';
import type { DemandResponseResource } from '../case/system.js';
import { forecastLoadsMw } from '../model/time-point.js';
import { posted } from '../numbers.js';

export function calledResources(conditions: Conditions, span: Span): DemandResponseResource[] {
  const { system } = conditions;
  const calls = conditions.events('demand-response-call', span);
  return system.demandResponse.filter(({ load }) =>
    calls.some(({ zones }) => inZones(zones, system.loads[lookupOf(system).load(load)].zone)),
  );
}

/** The real-time forecast less the Expected Load Reduction, and what each called resource gives toward it. */
export function reducedLoads(
  conditions: Conditions,
  span: Span,
): { loadsMw: number[]; reductionsMw: Record<string, number>; baselinesMw?: Record<string, number> } {
  const loadsMw = forecastLoadsMw(conditions, span);
  const baselines = new Map<string, number>();
  const reductions = calledResources(conditions, span).map(({ id, load, mw }): [string, number] => {
    const k = lookupOf(conditions.system).load(load);
    const reductionMw = Math.min(mw, Math.max(loadsMw[k], 0));
    if (!baselines.has(load)) baselines.set(load, posted(loadsMw[k]));
    loadsMw[k] -= reductionMw;
    return [id, reductionMw];
  });
  return {
    loadsMw,
    reductionsMw: Object.fromEntries(reductions),
    baselinesMw: baselines.size > 0 ? Object.fromEntries(baselines) : undefined,
  };
}
