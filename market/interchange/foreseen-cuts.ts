import type { Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { sumOf } from '../numbers.js';
import { cutsFor } from './curtailment-order.js';
import { gatesOf, generatorsAt } from './gates.js';
import type { Request } from './requests.js';
import { netImport } from './transactions.js';

/**
 * Schedules already set may exceed a transfer limit that has since been lowered. They will be curtailed when their
 * time comes, so a run that looks ahead plans on what will be left of them, from the point `from` on.
 */
export function withForeseenCuts(conditions: Conditions, samples: Span[], all: Request[], from = 0): Request[] {
  const { system } = conditions;
  const requests = [...all];
  for (let t = from; t < samples.length && requests.length > 0; t++) {
    for (const { counts, importMw, exportMw } of gatesOf(conditions, samples[t])) {
      const weightOf = ({ transaction, first, last }: Request): number =>
        first <= t && t <= last ? netImport(transaction, counts) : 0;
      const netMw = (): number => sumOf(requests, (request) => weightOf(request) * request.lowerMw);
      const direction = Math.sign(netMw());
      const counterflowMw = sumOf(generatorsAt(system, counts), (i) => conditions.upperLimitMw(i, samples[t]));
      const limitMw = direction > 0 ? importMw : exportMw + counterflowMw;
      for (const firm of direction * netMw() > limitMw ? [false, true] : []) {
        const cuttable = requests.filter((request) => request.first === t && request.transaction.firm === firm);
        const candidates = cuttable.map((r) => ({
          transaction: r.transaction,
          mw: r.lowerMw,
          effect: direction * weightOf(r),
        }));
        for (const { transaction, mw } of cutsFor(system, candidates, direction * netMw() - limitMw)) {
          const k = requests.findIndex((request) => request.first === t && request.transaction === transaction);
          requests[k] = { ...requests[k], lowerMw: requests[k].lowerMw - mw, upperMw: requests[k].lowerMw - mw };
        }
      }
    }
  }
  return requests;
}
