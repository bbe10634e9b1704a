import type { Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { lookupOf } from '../case/lookup.js';
import type { ExternalInterface, System } from '../case/system.js';
import type { Transaction } from '../case/timeline.js';
import type { BlockLimit, Problem } from '../model/problem.js';
import { sumOf } from '../numbers.js';
import type { Request } from './requests.js';
import { isExternal, netImport, spreadOf } from './transactions.js';

/** Both outweigh any bid. Where they conflict, as after a derate, the transfer limit holds and the ramp gives way. */
const TRANSFER_PENALTY = 4000;
const RAMP_PENALTY = 3000;

export interface Flowing {
  transaction: Transaction;
  mw: number;
}

/** Whether a proxy bus lies on an interface, or on any when none is given. */
export function onInterface(system: System, face?: ExternalInterface): (proxy: string) => boolean {
  return (proxy) => !face || system.proxies[lookupOf(system).proxy(proxy)].externalInterface === face.id;
}

export function transferLimits(
  conditions: Conditions,
  face: ExternalInterface,
  span: Span,
): { importMw: number; exportMw: number } {
  const deratedMw = conditions.deratedMw('external-interface', face.id, span);
  return {
    importMw: Math.min(conditions.mw('forward-limit', face.id, span) ?? face.importMw ?? Infinity, deratedMw),
    exportMw: Math.min(conditions.mw('reverse-limit', face.id, span) ?? face.exportMw ?? Infinity, deratedMw),
  };
}

export interface InterchangeSetting {
  conditions: Conditions;
  /** For each point, the span whose limits apply. */
  samples: Span[];
  nycaRampMw: number | null;
  /** What flows before the first point. Absent when that is not known. */
  before?: Flowing[];
}

/** The blocks of a solve's transactions, with the three Proxy Generator Bus Constraints of 17.1.6.1 on them. */
export function interchangeOf(
  setting: InterchangeSetting,
  all: readonly Request[],
): Pick<Problem, 'blocks' | 'blockLimits'> {
  const { conditions, samples, before } = setting;
  const { system } = conditions;
  const requests = all.filter(({ transaction }) => isExternal(transaction));
  const blockLimits: BlockLimit[] = [];

  const addLimit = (
    kind: BlockLimit['kind'],
    face: ExternalInterface | undefined,
    point: number,
    lowerMw: number,
    upperMw: number,
  ): void => {
    const counts = onInterface(system, face);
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
    // A limit that the bids cannot exceed is no constraint, even when they just reach it.
    if (lowerMw <= least && most <= upperMw) return;
    blockLimits.push({
      kind,
      point,
      counts: system.proxies.flatMap(({ id }, proxy) => (counts(id) ? sides.map((side) => ({ proxy, ...side })) : [])),
      blocks,
      weights: blocks.map((k) => weights[k]),
      // What is already scheduled may break a limit. These bids then answer only for not making it worse.
      lowerMw: Math.min(lowerMw, most),
      upperMw: Math.max(upperMw, least),
      penalty: kind === 'interface-atc' ? TRANSFER_PENALTY : RAMP_PENALTY,
    });
  };
  const addRamp = (face: ExternalInterface | undefined, point: number, rampMw: number | null): void => {
    if (rampMw === null || (point === 0 && !before)) return;
    const fromMw =
      point > 0
        ? 0
        : sumOf(before ?? [], ({ transaction, mw }) => mw * netImport(transaction, onInterface(system, face)));
    addLimit(face ? 'interface-ramp' : 'nyca-ramp', face, point, fromMw - rampMw, fromMw + rampMw);
  };

  for (const [point, span] of requests.length > 0 ? samples.entries() : []) {
    for (const face of system.externalInterfaces) {
      const { importMw, exportMw } = transferLimits(conditions, face, span);
      addLimit('interface-atc', face, point, -exportMw, importMw);
      addRamp(face, point, face.rampMw);
    }
    addRamp(undefined, point, setting.nycaRampMw);
  }
  const blocks = requests.map(({ transaction, ...request }) => ({
    ...request,
    kind: 'transaction' as const,
    id: transaction.id,
    spread: spreadOf(system, transaction),
  }));
  return { blocks, blockLimits };
}
