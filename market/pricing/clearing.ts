import type { Offer, System } from '../case/system.js';
import type { Solved } from '../commitment/solved.js';
import type { Edition } from '../editions.js';
import { interfaceTerms } from '../model/families/transmission.js';
import type { Block } from '../model/problem.js';
import { evaluate } from '../model/program-builder.js';
import { type FlowTerms, flowOf } from '../network/grid.js';
import { posted, roundTo, sumOf } from '../numbers.js';
import type { BindingConstraint, Clearing, RequirementOutcome, Treatment, UnitDispatch } from '../results/clearing.js';
import { pricedAt } from './increment.js';
import { pricesAt } from './lbmp.js';
import { unservedAt } from './unserved.js';

const OFF_THEIR_OFFERS: Treatment[] = ['flexible-block', 'offline-flexible', 'starting', 'stopping'];

export function isOn({ model, values }: Solved, generator: number, t: number): boolean {
  return evaluate(model.units[generator][t].on, values) > 0.5;
}

export function outputsAt({ model, values }: Solved, t: number): number[] {
  return model.units.map((variables) => posted(evaluate(variables[t].output, values)));
}

export function slackMwAt({ model, values }: Solved, t: number, slack: 'shed' | 'overgeneration'): number {
  return sumOf(model.networks[t].islands, (island) => values[island[slack]]);
}

function unitAt(solved: Solved, generator: number, t: number): UnitDispatch {
  const { model, values, duals } = solved;
  const point = model.problem.units[generator].points[t];
  const { output, services, rampRows, reserveRows, storageRow, stored } = model.units[generator][t];
  const leftOff = point.on === undefined && !isOn(solved, generator, t);
  const { lowerMw, upperMw } = leftOff ? { lowerMw: 0, upperMw: 0 } : model.reach[generator][t];
  const mwOf = (index: number | undefined): number => (index === undefined ? 0 : values[index]);
  const unit: UnitDispatch = {
    treatment: leftOff ? 'off' : point.treatment,
    outputMw: posted(evaluate(output, values)),
    lowerMw: posted(lowerMw),
    upperMw: posted(upperMw),
    regulationMw: posted(mwOf(services.regulation)),
    spinningMw: posted(mwOf(services.spinning)),
    nonSynchronizedMw: posted(mwOf(services.nonSynchronized)),
    thirtyMinuteMw: posted(mwOf(services.thirtyMinute) + mwOf(services.offlineThirtyMinute)),
  };
  const priceOf = (rows: [number, number][]): number =>
    posted(sumOf(rows, ([row, weight]) => -(duals[row] ?? 0) * weight) / model.hours[t]);
  if (OFF_THEIR_OFFERS.includes(unit.treatment)) {
    const steps = point.curve.steps.map(({ upToMw, price }) => ({ upToMw, price: posted(price) }));
    if (steps.length > 1) unit.steps = steps;
    else unit.flatPrice = steps[0].price;
  }
  if (priceOf(rampRows) !== 0) unit.rampPrice = priceOf(rampRows);
  if (priceOf(reserveRows) !== 0) unit.reservePrice = priceOf(reserveRows);
  if (storageRow !== undefined && stored !== undefined) {
    unit.storedMwh = posted(values[stored]);
    unit.storedEnergyPrice = posted(-duals[storageRow]);
  }
  return unit;
}

/** The first of a post-contingency flow's terms is the facility itself. */
function outageFactorsOf({ branches }: System, terms: FlowTerms): Record<string, number> {
  return Object.fromEntries(terms.branches.slice(1).map((k, i) => [branches[k].id, roundTo(terms.weights[i + 1], 8)]));
}

function constraintsAt({ model, values, duals }: Solved, t: number): BindingConstraint[] {
  const { system } = model.problem;
  const { flowRows, flowsMw } = model.networks[t];
  return [...flowRows.rows.values()].flatMap(({ kind, facility, outage, direction, terms, limitMw, row, slacks }) => {
    const shadowPrice = posted(-duals[row] / model.hours[t]);
    if (shadowPrice === 0) return [];
    const flowMw = flowOf(terms, flowsMw);
    const { id } = (kind === 'branch' ? system.branches : system.interfaces)[facility];
    const violationMw = posted(sumOf(slacks, (index) => values[index]));
    return [
      {
        kind,
        facility: id,
        ...(outage && { contingency: outage.id, outageFactors: outageFactorsOf(system, terms) }),
        direction,
        flowMw: posted(flowMw),
        limitMw: posted(limitMw),
        violationMw,
        shadowPrice,
      },
    ];
  });
}

function requirementsAt({ model, values, duals }: Solved, t: number): RequirementOutcome[] {
  return model.requirements[t].map(({ row, shortfalls }, r) => ({
    requiredMw: posted(model.problem.points[t].requirements[r].mw),
    shortMw: posted(sumOf(shortfalls, (index) => values[index])),
    shadowPrice: posted((duals[row] ?? 0) / model.hours[t]),
  }));
}

/** Transactions that were scheduled before this solve are left to curtailment. */
function interchangeExcessAt({ model, values }: Solved, t: number): number {
  const excessMw = sumOf(model.problem.blockLimits, ({ point, blocks, weights, units, lowerMw, upperMw }, k) => {
    if (point !== t || (model.blockLimitRows[k] < 0 && units.length === 0)) return 0;
    const mw =
      sumOf(blocks, (block, i) => weights[i] * evaluate(model.blocks[block], values)) +
      sumOf(units, (one) => one.weight * evaluate(model.units[one.generator][one.point].output, values));
    if (units.length > 0) return Math.max(0, mw - upperMw, lowerMw - mw);
    const fixedMw = sumOf(blocks, (block, i) => weights[i] * model.blocks[block].constant);
    const [least, most] = model.program.rowBounds(model.blockLimitRows[k]);
    return Math.max(0, mw - fixedMw - most, least - mw + fixedMw);
  });
  return posted(excessMw);
}

export function blocksAt({ model, values }: Solved, t: number, kind: Block['kind']): Record<string, number> {
  return Object.fromEntries(
    model.problem.blocks.flatMap((block, k) =>
      block.kind === kind && block.first <= t && t <= block.last
        ? [[block.id, posted(evaluate(model.blocks[k], values))]]
        : [],
    ),
  );
}

/** What a clearing says of prices and transactions, which is all that RTC keeps. */
export type Advice = Pick<
  Clearing,
  'start' | 'end' | 'transactionsMw' | 'shedMw' | 'constraints' | 'prices' | 'proxyConstraints'
>;

/** Bus prices are most of the work on a large network, so they are left empty unless asked for. */
export function adviceAt(dispatch: Solved, t: number, edition: Edition, withBuses: boolean): Advice {
  const solved = pricedAt(dispatch, t);
  const { start, end } = solved.model.problem.points[t];
  const { prices, proxyConstraints } = pricesAt(solved, t, edition, requirementsAt(solved, t), withBuses);
  return {
    start,
    end,
    transactionsMw: blocksAt(solved, t, 'transaction'),
    shedMw: posted(slackMwAt(solved, t, 'shed')),
    constraints: constraintsAt(solved, t),
    prices,
    proxyConstraints,
  };
}

/** Reads one point of a solve: schedules, flows, slacks and prices. */
export function clearingAt(
  dispatch: Solved,
  t: number,
  edition: Edition,
  offers: Record<string, Offer> = {},
): Clearing {
  const solved = pricedAt(dispatch, t);
  const { model, values } = solved;
  const { start, end, loadsMw } = model.problem.points[t];
  const { islands, flowsMw, loosenedTimes } = model.networks[t];
  const requirements = requirementsAt(solved, t);
  return {
    start,
    end,
    units: model.units.map((_, generator) => unitAt(solved, generator, t)),
    bidsMw: blocksAt(solved, t, 'bid'),
    transactionsMw: blocksAt(solved, t, 'transaction'),
    dcLinesMw: model.dcLines[t].map((mw) => posted(evaluate(mw, values))),
    loadsMw: loadsMw.map(posted),
    lossesMw: posted(sumOf(islands, ({ losses }) => (losses === undefined ? 0 : values[losses]))),
    shedMw: posted(slackMwAt(solved, t, 'shed')),
    ...unservedAt(solved, t),
    overgenerationMw: posted(slackMwAt(solved, t, 'overgeneration')),
    interfaceFlowsMw: interfaceTerms(model.problem.system).map((terms) => posted(flowOf(terms, flowsMw))),
    constraints: constraintsAt(solved, t),
    interchangeExcessMw: interchangeExcessAt(solved, t) || undefined,
    loosenedTimes: loosenedTimes > 1 ? posted(loosenedTimes) : undefined,
    requirements,
    ...pricesAt(solved, t, edition, requirements),
    offers,
  };
}
