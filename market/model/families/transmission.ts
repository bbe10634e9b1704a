import { lookupOf, weighted } from '../../case/lookup.js';
import type { System } from '../../case/system.js';
import { type Outage, outagesOf, termsAfter } from '../../network/contingencies.js';
import { type FlowTerms, flowOf } from '../../network/grid.js';
import { screen } from '../../network/screening.js';
import { remembered } from '../../numbers.js';
import type { Model } from '../model.js';
import type { Relaxation } from '../relaxation.js';
import type { Injections } from './balance.js';
import { Correction } from './correction.js';

export interface FlowLimit {
  kind: 'branch' | 'interface';
  facility: number;
  direction: 1 | -1;
  outage?: Outage;
  limitMw: number;
  excessMw: number;
}

export interface FlowRow extends FlowLimit {
  row: number;
  slacks: number[];
  /** Signed by the direction, like the factors. */
  terms: FlowTerms;
  shiftFactors: Float64Array;
  /** The flow that the row attributes to fixed injections, phase shifters and losses. */
  standingMw: number;
  correction: Correction;
}

const VIOLATED_MW = 1e-5;
/** Relieving the worst violations clears most of the rest, so a round adds only this many. */
const ROWS_PER_ROUND = 25;

export const interfaceTerms = remembered((system: System): FlowTerms[] =>
  system.interfaces.map(({ branches }) => ({
    branches: branches.map(({ branch }) => lookupOf(system).branch(branch)),
    weights: branches.map(({ sign }) => sign),
  })),
);

/** [flow] at one point (17.1.1, 17.1.4): branch, interface and post-contingency limits, each added when violated. */
export class FlowRows {
  readonly rows = new Map<string, FlowRow>();
  private readonly slacks = new Map<string, number[]>();

  constructor(
    private readonly model: Model,
    private readonly relaxation: Relaxation,
    private readonly injections: Injections,
    private readonly t: number,
  ) {}

  /** Adds violated limits, and corrects rows for where losses are now drawn. Says whether anything changed. */
  refine(injectionsMw: Float64Array, flowsMw: Float64Array, driftMw: number, isAdvisory: boolean): boolean {
    let changed = false;
    for (const row of this.rows.values()) {
      const flowMw = flowOf(row.terms, flowsMw);
      const errorMw = flowMw - this.injections.evaluate(row.shiftFactors, injectionsMw) - row.standingMw;
      if (Math.abs(errorMw) <= driftMw || Math.max(flowMw, flowMw - errorMw) < row.limitMw - driftMw) continue;
      // Of two equally cheap dispatches, one over the limit and one under, an advisory point takes the one under.
      const takesSafeSide = isAdvisory && row.correction.isOscillating;
      if (takesSafeSide && flowMw <= row.limitMw + driftMw) continue;
      const byMw = takesSafeSide ? errorMw : row.correction.for(errorMw);
      row.standingMw += byMw;
      this.relaxation.shiftRow(row.row, -byMw);
      changed = true;
    }
    return this.addReached(injectionsMw, flowsMw, 1) || changed;
  }

  /** Adds the limits that these flows take past a share of their ratings. Says whether there were any. */
  addReached(injectionsMw: Float64Array, flowsMw: Float64Array, share: number): boolean {
    const fresh = this.reached(flowsMw, share).filter((limit) => !this.rows.has(keyOf(limit)));
    fresh.sort((a, b) => b.excessMw / (b.limitMw + 1) - a.excessMw / (a.limitMw + 1));
    for (const limit of fresh.slice(0, ROWS_PER_ROUND)) this.add(limit, injectionsMw, flowsMw);
    return fresh.length > 0;
  }

  private reached(flowsMw: Float64Array, share: number): FlowLimit[] {
    const { system, security, points } = this.model.problem;
    const { grid, ratings } = points[this.t];
    const found: FlowLimit[] = [];
    const check = (
      kind: FlowLimit['kind'],
      facility: number,
      signedMw: number,
      limitMw: number,
      outage?: Outage,
    ): void => {
      const excessMw = Math.abs(signedMw) - share * limitMw;
      if (excessMw > VIOLATED_MW)
        found.push({ kind, facility, direction: signedMw > 0 ? 1 : -1, outage, limitMw, excessMw });
    };
    for (let k = 0; k < flowsMw.length; k++) check('branch', k, flowsMw[k], ratings.normalMw[k]);
    for (const [k, terms] of interfaceTerms(system).entries()) {
      const flowMw = flowOf(terms, flowsMw);
      check('interface', k, flowMw, flowMw > 0 ? ratings.interfaces[k].forwardMw : ratings.interfaces[k].reverseMw);
    }
    for (const { branch, direction, flowMw, outage } of screen(
      outagesOf(grid, security),
      flowsMw,
      share === 1 ? ratings.emergencyMw : ratings.emergencyMw.map((mw) => share * mw),
    )) {
      check('branch', branch, direction * flowMw, ratings.emergencyMw[branch], outage);
    }
    return found;
  }

  private add(limit: FlowLimit, injectionsMw: Float64Array, flowsMw: Float64Array): void {
    const { program, problem } = this.model;
    const { grid } = problem.points[this.t];
    const own =
      limit.kind === 'interface'
        ? interfaceTerms(problem.system)[limit.facility]
        : { branches: [limit.facility], weights: [1] };
    const { branches, weights } = limit.outage ? termsAfter(grid, limit.outage, limit.facility) : own;
    const terms = { branches, weights: weights.map((weight) => weight * limit.direction) };
    const shiftFactors = grid.shiftFactors(terms);
    const standingMw = flowOf(terms, flowsMw) - this.injections.evaluate(shiftFactors, injectionsMw);
    const slacks = this.slacksOf(limit);
    for (const slack of slacks) program.addColumn(slack, -1);
    this.injections.addToRow((spread) => weighted(spread, shiftFactors));
    const row = program.endRow(-Infinity, limit.limitMw - standingMw);
    this.rows.set(keyOf(limit), {
      row,
      slacks,
      terms,
      shiftFactors,
      standingMw,
      correction: new Correction(),
      ...limit,
    });
  }

  /** 17.1.4. A facility's contingencies share its slack, so that its shadow prices together stay under the cap. */
  private slacksOf({ kind, facility }: FlowLimit): number[] {
    const { program, problem, hours } = this.model;
    const key = `${kind} ${facility}`;
    let slacks = this.slacks.get(key);
    if (!slacks) {
      const { ratings } = problem.points[this.t];
      const hasMargin = kind === 'branch' ? ratings.branchHasMargin[facility] : ratings.interfaces[facility].hasMargin;
      const { graduated, transmissionShortage } = problem.penalties;
      const steps = [...(hasMargin ? graduated : []), { upToMw: Infinity, price: transmissionShortage }];
      slacks = steps.map((step, k) =>
        program.newPenalty(step.price * hours[this.t], step.upToMw - (steps[k - 1]?.upToMw ?? 0)),
      );
      this.slacks.set(key, slacks);
    }
    return slacks;
  }
}

function keyOf({ kind, facility, direction, outage }: FlowLimit): string {
  return `${kind} ${facility} ${direction} ${outage ? `after ${outage.id}` : ''}`;
}
