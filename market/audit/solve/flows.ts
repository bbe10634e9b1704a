import type { Branch } from '../../case/system.js';
import type { BindingConstraint } from '../../results/clearing.js';
import { total } from '../arithmetic.js';
import { figure, type Range } from '../findings.js';
import { eachOverload, sharesTakenUp } from '../grid/outages.js';
import { AT_LIMIT_MW, FLOW_DRIFT_MW, rounding } from '../tolerances.js';
import type { Recomputed } from './balance.js';
import { penaltyRange } from './penalties.js';
import type { Market, Scene } from './scene.js';

export function marginMw({ edition, settings }: Market, facility: { marginMw?: number }): number {
  return edition.graduatedShortageCost.length === 0 ? 0 : (facility.marginMw ?? settings.network.marginMw);
}

/** A derate takes the emergency rating down in proportion. */
export function branchLimitMw(scene: Scene, branch: Branch, afterContingency: boolean): number {
  const { id, normalMw, emergencyMw } = branch;
  const stretch = afterContingency && normalMw && emergencyMw ? emergencyMw / normalMw : 1;
  const ratingMw = (afterContingency ? emergencyMw : normalMw) ?? Infinity;
  return Math.max(0, Math.min(ratingMw, stretch * scene.facts.capMw('branch', id)) - marginMw(scene, branch));
}

export function interfaceLimitMw(scene: Scene, k: number, direction: number): number {
  const face = scene.system.interfaces[k];
  const [forwardMw, reverseMw] = scene.facts.transferMw('interface', face.id, face.forwardMw, face.reverseMw);
  return Math.max(0, (direction > 0 ? forwardMw : reverseMw) - marginMw(scene, face));
}

export function dcLineLimits({ system, facts }: Scene, k: number): Range {
  const { id, inService, minMw, maxMw } = system.dcLines[k];
  const capMw = inService ? facts.capMw('dc-line', id) : 0;
  const capped = (mw: number): number => Math.sign(mw) * Math.min(Math.abs(mw), capMw);
  return [capped(minMw), capped(maxMw)];
}

function flowToleranceMw({ network, roundingMw }: Recomputed): number {
  return roundingMw + (network.lossy ? FLOW_DRIFT_MW : 0);
}

function nameOf({ facility, contingency }: BindingConstraint): string {
  return contingency === undefined ? facility : `${facility} after ${contingency}`;
}

/** Every flow is within its limit, or past it by no more than the clearing says. */
export function checkFlows(scene: Scene, recomputed: Recomputed): void {
  const { system, layout, clearing, log } = scene;
  const { flowsMw, network } = recomputed;
  const toleranceMw = flowToleranceMw(recomputed);
  const admitted = new Map(clearing.constraints.map((c) => [`${c.kind} ${c.facility}`, c.violationMw]));
  const admittedMw = system.branches.map(({ id }) => (admitted.size > 0 && admitted.get(`branch ${id}`)) || 0);
  for (const [k, branch] of system.branches.entries()) {
    const limitMw = branchLimitMw(scene, branch, false) + admittedMw[k];
    log.atMost('flows', branch.id, 'its flow', Math.abs(flowsMw[k]), limitMw, toleranceMw);
  }
  for (const [k, { id, branches }] of system.interfaces.entries()) {
    const flowMw = total(branches, ({ branch, sign }) => sign * flowsMw[layout.branch(branch)]);
    const limitMw = interfaceLimitMw(scene, k, flowMw) + (admitted.get(`interface ${id}`) ?? 0);
    log.atMost('flows', id, 'its flow', Math.abs(flowMw), limitMw, toleranceMw);
    log.equal('flows', id, 'its stated flow', clearing.interfaceFlowsMw[k], flowMw, toleranceMw);
  }
  for (const [k, { id }] of system.dcLines.entries())
    log.within('flows', id, 'its flow', clearing.dcLinesMw[k], dcLineLimits(scene, k), rounding(1));
  if (network.outages.length === 0) return;
  const emergencyMw = Float64Array.from(system.branches, (b, k) => branchLimitMw(scene, b, true) + admittedMw[k]);
  log.passed('contingencies', network.outages.length * flowsMw.length);
  eachOverload(network.outages, flowsMw, emergencyMw, ({ id }, k, flowMw) => {
    log.passed('contingencies', -1);
    const subject = `${system.branches[k].id} after ${id}`;
    log.atMost('contingencies', subject, 'its flow', Math.abs(flowMw), emergencyMw[k], toleranceMw);
  });
}

interface Monitored {
  /** The constrained flow, as branches and their weights. */
  terms: [branch: number, weight: number][];
  limitMw: number;
  marginMw: number;
}

const sharesByOutage = new WeakMap<object, Float64Array[]>();

function monitored(scene: Scene, { network }: Recomputed, constraint: BindingConstraint): Monitored | undefined {
  const { system, layout } = scene;
  const { kind, facility, contingency, direction } = constraint;
  if (kind === 'interface') {
    const k = system.interfaces.findIndex(({ id }) => id === facility);
    if (k < 0) return undefined;
    return {
      terms: system.interfaces[k].branches.map(({ branch, sign }) => [layout.branch(branch), sign * direction]),
      limitMw: interfaceLimitMw(scene, k, direction),
      marginMw: marginMw(scene, system.interfaces[k]),
    };
  }
  const k = layout.branch(facility);
  const outage = contingency === undefined ? undefined : network.outages.find(({ id }) => id === contingency);
  if (k < 0 || (contingency !== undefined && !outage)) return undefined;
  const terms: Monitored['terms'] = [[k, direction]];
  if (outage) {
    // A shadow price can be thousands of dollars, so its factors need double precision.
    const shares = sharesByOutage.get(outage) ?? sharesTakenUp(network, outage.lost);
    sharesByOutage.set(outage, shares);
    for (const [j, lost] of outage.lost.entries()) terms.push([lost, direction * shares[j][k]]);
  }
  const branch = system.branches[k];
  return { terms, limitMw: branchLimitMw(scene, branch, !!outage), marginMw: marginMw(scene, branch) };
}

/** 17.1.4: a facility's shadow prices add up to the cost of its next MW of violation, or less if it has none. */
function checkShortageCost(scene: Scene, constraint: BindingConstraint, hasMargin: boolean): void {
  const { shortageCost } = scene.settings.network;
  const graduated = hasMargin ? scene.edition.graduatedShortageCost : [];
  const steps = [...graduated, { upToMw: null, price: shortageCost }].map((step) => ({
    ...step,
    price: Math.min(step.price, shortageCost),
  }));
  const { kind, facility, violationMw } = constraint;
  const all = scene.clearing.constraints.filter((other) => other.kind === kind && other.facility === facility);
  const price = total(all, ({ shadowPrice }) => shadowPrice);
  const what = `with ${figure(violationMw)} MW of violation, its shadow price`;
  scene.log.within('shadow-prices', facility, what, price, penaltyRange(steps, violationMw), rounding(all.length));
}

/** Checks that each priced limit is real and binds. Gives Σ shadow price × weight by branch. */
export function checkConstraints(scene: Scene, recomputed: Recomputed): Float64Array {
  const { log } = scene;
  const toleranceMw = flowToleranceMw(recomputed);
  const priceByBranch = new Float64Array(recomputed.flowsMw.length);
  for (const constraint of scene.clearing.constraints) {
    const name = nameOf(constraint);
    const found = monitored(scene, recomputed, constraint);
    log.holds('shadow-prices', name, !!found, 'it has a shadow price, but is no limit that the run secures');
    if (!found) continue;
    const { shadowPrice, violationMw } = constraint;
    const flowMw = total(found.terms, ([branch, weight]) => weight * recomputed.flowsMw[branch]);
    log.equal('flows', name, 'its stated flow', constraint.flowMw, flowMw, toleranceMw);
    log.equal('flows', name, 'its stated limit', constraint.limitMw, found.limitMw, AT_LIMIT_MW);
    const roomMw = found.limitMw + violationMw - flowMw;
    const range: Range = [0, roomMw > toleranceMw ? 0 : Infinity];
    log.within('shadow-prices', name, `with ${figure(roomMw)} MW to spare, its shadow price`, shadowPrice, range, 0);
    checkShortageCost(scene, constraint, found.marginMw > 0);
    for (const [branch, weight] of found.terms) priceByBranch[branch] += weight * shadowPrice;
  }
  return priceByBranch;
}
