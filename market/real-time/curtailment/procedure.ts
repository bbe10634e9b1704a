import type { DispatchInterval } from '../../calendar/timetable.js';
import { solve } from '../../commitment/solve.js';
import type { Solver } from '../../model/solver.js';
import { posted, sumOf } from '../../numbers.js';
import type { ReliefAction } from '../../results/real-time.js';
import { type PhysicalUnit, physicalUnits } from '../physical-units.js';
import { NO_RELIEF, type Relief, rtdProblem, rtdRunOf } from '../rtd-run.js';
import type { RealTimeRun } from '../run.js';
import {
  type Dispatched,
  type FlowViolation,
  RELIEVED_MW,
  remainingViolations,
  transferViolations,
  type Violation,
  violationsBeforeRedispatch,
} from '../violations.js';

/** The physical pass under some relief. */
export interface Trial extends Dispatched {
  units: PhysicalUnit[];
  violations: Violation[];
  violationMw: number;
  /** Takes a solve, the first time. */
  beforeRedispatch(): FlowViolation[];
}

export type Measures = Partial<Omit<Relief, 'actions'>>;

export function totalMw(violations: readonly Violation[]): number {
  return sumOf(violations, ({ mw }) => mw);
}

export function overloadsOf({ violations }: Trial): Violation[] {
  return violations.filter((violation) => 'row' in violation);
}

export function describe(violations: readonly Violation[]): string {
  return violations.map(({ what, mw }) => `${mw.toFixed(1)} MW ${what}`).join(' and ');
}

/** The relief decided so far in one interval. A measure is tried on the real dispatch before it is kept. */
export class Procedure {
  current: Trial;
  readonly actions: ReliefAction[] = [];

  constructor(
    private readonly base: RealTimeRun,
    private readonly interval: DispatchInterval,
    private readonly solver: Solver,
  ) {
    this.current = this.dispatch(NO_RELIEF);
  }

  get relieved(): boolean {
    return this.current.violationMw <= RELIEVED_MW;
  }

  attempt({ caps = [], starts = [], manual = [], decommitted = [], keptOn = [], loadCuts }: Measures): Trial {
    const { relief } = this.current.run;
    return this.dispatch({
      caps: [...relief.caps, ...caps],
      starts: [...relief.starts, ...starts],
      manual: [...relief.manual, ...manual],
      decommitted: [...relief.decommitted, ...decommitted],
      keptOn: [...(relief.keptOn ?? []), ...keptOn],
      loadCuts: loadCuts ? [...(relief.loadCuts ?? []), ...loadCuts] : relief.loadCuts,
      actions: [],
    });
  }

  /** The relief that a trial gives. */
  gainOf(trial: Trial): number {
    return this.current.violationMw - trial.violationMw;
  }

  keep(trial: Trial, actions: ReliefAction[]): void {
    this.current = trial;
    this.actions.push(...actions.map((action) => ({ ...action, mw: posted(action.mw) })));
  }

  /** Returns a function that undoes whatever is kept after now. */
  checkpoint(): () => void {
    const [trial, actions] = [this.current, [...this.actions]];
    return () => {
      this.current = trial;
      this.actions.splice(0, Infinity, ...actions);
    };
  }

  private dispatch(relief: Relief): Trial {
    const run = rtdRunOf(this.base, this.interval, relief);
    const units = physicalUnits(run);
    const solved = solve(rtdProblem(run, units), this.solver);
    const violations = [remainingViolations, transferViolations].flatMap((find): Violation[] => find({ run, solved }));
    let before: FlowViolation[] | undefined;
    const beforeRedispatch = (): FlowViolation[] => {
      before ??= violationsBeforeRedispatch({ run, solved }, this.solver);
      return before;
    };
    return { run, solved, units, violations, violationMw: totalMw(violations), beforeRedispatch };
  }
}
