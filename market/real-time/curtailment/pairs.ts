import { weighted } from '../../case/lookup.js';
import { LEAST_EFFECT } from '../../interchange/curtailment-order.js';
import { isImport, netImport, spreadOf } from '../../interchange/transactions.js';
import { clearingAt } from '../../pricing/clearing.js';
import { flowsOf } from '../needs-relief.js';
import { externalFlows, RELIEVED_MW } from '../violations.js';
import { cutTransactions, cutWhatHelps, noMoreThanHelps } from './cuts.js';
import { isStartable, keepStart, manualRange, operateManually, type Unit, unitsOf } from './generators.js';
import { describe, overloadsOf, type Procedure, type Trial } from './procedure.js';

// An overload is relieved by more supply on one side of the limit and less on the other. When dispatch has room for
// neither, no step helps alone. So each way of adding supply is tried together with the steps that take some away.

/** Adds supply on the short side, for this much relief. Says whether it could. */
type Addition = (procedure: Procedure, reliefMw: number) => boolean;

function busLbmps({ run, solved }: Trial): number[] {
  return clearingAt(solved, 0, run.conditions.edition).prices.buses.map(({ lbmp }) => lbmp);
}

/** Supply added where the price is above this would help, if an import or a unit in manual operation made way for it. */
function helpfulLbmp(trial: Trial): number {
  const { system, network } = trial.run.conditions;
  const lbmps = busLbmps(trial);
  const yielding = [
    ...externalFlows(trial).flatMap(({ transaction }) =>
      isImport(transaction) ? weighted(spreadOf(system, transaction), lbmps) : [],
    ),
    ...unitsOf(trial).flatMap((unit) => (manualRange(trial, { ...unit, pull: -1 }) ? unit.lbmp : [])),
  ];
  return Math.min(...yielding) + LEAST_EFFECT * network.shortageCost;
}

function bestUnit(trial: Trial, isAble: (unit: Unit) => boolean): Unit | undefined {
  const leastLbmp = helpfulLbmp(trial);
  return unitsOf(trial)
    .filter((unit) => unit.lbmp >= leastLbmp && isAble(unit))
    .sort((a, b) => b.pull - a.pull)[0];
}

const startUnit: Addition = (procedure) => {
  const unit = bestUnit(procedure.current, (one) => isStartable(procedure.current, one));
  if (unit) keepStart(procedure, procedure.attempt({ starts: [unit.i] }), unit);
  return !!unit;
};

function cutExports(firm: boolean): Addition {
  return (procedure, reliefMw) => {
    const { current } = procedure;
    const exports = flowsOf(current, firm).filter(({ transaction }) => netImport(transaction, () => true) < 0);
    if (exports.length === 0) return false;
    const [lbmps, leastLbmp] = [busLbmps(current), helpfulLbmp(current)];
    const candidates = exports
      .filter(({ transaction }) => -weighted(spreadOf(current.run.conditions.system, transaction), lbmps) >= leastLbmp)
      .map((flow) => ({ ...flow, effect: 1 }));
    return cutTransactions(procedure, candidates, current.violations, reliefMw);
  };
}

const raiseUnit: Addition = (procedure, reliefMw) => {
  const { current } = procedure;
  const isNew = ({ i }: Unit): boolean => !current.run.relief.manual.some(({ generator }) => generator === i);
  const rangeOf = (unit: Unit): ReturnType<typeof manualRange> => manualRange(current, { ...unit, pull: 1 });
  const unit = bestUnit(current, (one) => isNew(one) && !!rangeOf(one));
  const range = unit && rangeOf(unit)?.(reliefMw);
  if (!unit || !range) return false;
  const reason = `In manual operation above its normal upper limit, for ${describe(current.violations)}.`;
  const trial = procedure.attempt({ manual: [{ generator: unit.i, ...range }] });
  procedure.keep(trial, [
    { step: 5, target: unit.view.generator.id, mw: range.upperMw - unit.dispatch.outputMw, reason },
  ]);
  return true;
};

function inPairs(procedure: Procedure, additions: Addition[], takeAway: () => void): void {
  for (const add of additions) {
    while (overloadsOf(procedure.current).length > 0) {
      const [undo, { violationMw }] = [procedure.checkpoint(), procedure.current];
      const both = (reliefMw: number): boolean => {
        if (!add(procedure, reliefMw)) return false;
        takeAway();
        return true;
      };
      noMoreThanHelps(procedure, both, () => procedure.current.violationMw);
      if (violationMw - procedure.current.violationMw > RELIEVED_MW) continue;
      undo();
      break;
    }
  }
}

function cutImports(procedure: Procedure): void {
  for (const firm of [false, true]) cutWhatHelps(procedure, firm, ({ violations }) => violations);
}

/** Steps 1, 3 and 4 together. */
export function pairWithCuts(procedure: Procedure): void {
  inPairs(procedure, [cutExports(false), startUnit, cutExports(true)], () => cutImports(procedure));
}

/** The same with step 5 on either side. */
export function pairWithManualOperation(procedure: Procedure): void {
  inPairs(procedure, [cutExports(false), startUnit, cutExports(true), raiseUnit], () => {
    cutImports(procedure);
    operateManually(procedure, 'down');
  });
}
