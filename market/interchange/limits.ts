import type { Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { lookupOf } from '../case/lookup.js';
import type { Transaction } from '../case/timeline.js';
import type { BlockLimit, Problem } from '../model/problem.js';
import { sumOf } from '../numbers.js';
import { type Gate, gatesOf, generatorsAt } from './gates.js';
import type { Request } from './requests.js';
import { isExternal, netImport, spreadOf } from './transactions.js';

/**
 * Both outweigh any bid. A transfer limit also outweighs shedding load, by this multiple, since no schedule may exceed it
 * (16.3.5). Where they conflict, as after a derate, the ramp gives way.
 */
const TRANSFER_WEIGHT = 2;
const RAMP_PENALTY = 3000;

export interface Flowing {
  transaction: Transaction;
  mw: number;
}

export interface InterchangeSetting {
  conditions: Conditions;
  /** For each point, the span whose limits apply. */
  samples: Span[];
  nycaRampMw: number | null;
  /** What flows before the first point. Absent when that is not known. */
  before?: Flowing[];
  /** By generator, beside `before`. */
  outputsBeforeMw?: readonly number[];
}

/** The blocks of a solve's transactions, with the three Proxy Generator Bus Constraints of 17.1.6.1 on them and on external generators. */
export function interchangeOf(
  setting: InterchangeSetting,
  all: readonly Request[],
): Pick<Problem, 'blocks' | 'blockLimits'> {
  const { conditions, samples, before, outputsBeforeMw } = setting;
  const { system } = conditions;
  const requests = all.filter(({ transaction }) => isExternal(transaction));
  const blockLimits: BlockLimit[] = [];
  const { loadSheddingCost, shortageCost } = conditions.network;
  const transferPenalty = TRANSFER_WEIGHT * Math.max(loadSheddingCost, shortageCost, RAMP_PENALTY);

  const addLimit = (
    kind: BlockLimit['kind'],
    counts: Gate['counts'],
    point: number,
    lowerMw: number,
    upperMw: number,
  ): void => {
    const sides =
      kind === 'interface-atc' || point === 0
        ? [{ point, weight: 1 }]
        : [
            { point, weight: 1 },
            { point: point - 1, weight: -1 },
          ];
    const weights = requests.map(({ transaction, first, last }) =>
      sumOf(sides, (side) =>
        first <= side.point && side.point <= last ? side.weight * netImport(transaction, counts) : 0,
      ),
    );
    const blocks = [...weights.keys()].filter((k) => weights[k] !== 0);
    const most = sumOf(blocks, (k) => weights[k] * (weights[k] > 0 ? requests[k].upperMw : requests[k].lowerMw));
    const least = sumOf(blocks, (k) => weights[k] * (weights[k] > 0 ? requests[k].lowerMw : requests[k].upperMw));
    const units = generatorsAt(system, counts).flatMap((generator) => sides.map((side) => ({ generator, ...side })));
    // A limit that the bids cannot exceed is no constraint, even when they just reach it.
    if (units.length > 0 ? lowerMw === -Infinity && upperMw === Infinity : lowerMw <= least && most <= upperMw) return;
    blockLimits.push({
      kind,
      point,
      counts: system.proxies.flatMap(({ id }, proxy) => (counts(id) ? sides.map((side) => ({ proxy, ...side })) : [])),
      blocks,
      weights: blocks.map((k) => weights[k]),
      units,
      lowerMw,
      upperMw,
      penalty: kind === 'interface-atc' ? transferPenalty : RAMP_PENALTY,
    });
  };
  const addRamp = (
    kind: BlockLimit['kind'],
    { counts, rampMw }: Pick<Gate, 'counts' | 'rampMw'>,
    point: number,
  ): void => {
    if (rampMw === null || (point === 0 && !before)) return;
    const fromMw =
      point > 0
        ? 0
        : sumOf(before ?? [], ({ transaction, mw }) => mw * netImport(transaction, counts)) +
          sumOf(generatorsAt(system, counts), (i) => outputsBeforeMw?.[i] ?? 0);
    addLimit(kind, counts, point, fromMw - rampMw, fromMw + rampMw);
  };

  const isCrossed = requests.length + lookupOf(system).externalGenerators.length > 0;
  for (const [point, span] of isCrossed ? samples.entries() : []) {
    for (const gate of gatesOf(conditions, span)) {
      addLimit('interface-atc', gate.counts, point, -gate.exportMw, gate.importMw);
      addRamp('interface-ramp', gate, point);
    }
    addRamp('nyca-ramp', { counts: () => true, rampMw: setting.nycaRampMw }, point);
  }
  const blocks = requests.map(({ transaction, ...request }) => ({
    ...request,
    kind: 'transaction' as const,
    id: transaction.id,
    spread: spreadOf(system, transaction),
  }));
  return { blocks, blockLimits };
}
