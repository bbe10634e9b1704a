import { inZones, zoneIdOf } from '../../case/lookup.js';
import type { Product, System } from '../../case/system.js';
import { remembered } from '../../numbers.js';
import type { Model } from '../model.js';
import { type ByService, byService, NO_SERVICES, SERVICES, type Service, type ServiceOffer } from '../problem.js';
import { isConstant, ONE, type Sum, ZERO } from '../program-builder.js';
import { capByCommitment, type UnitAt } from './energy.js';

/** Spinning reserve counts toward ten-minute, and ten-minute toward thirty-minute. */
export const SERVICES_MEETING: Record<Product, Service[]> = {
  regulation: ['regulation'],
  spinning: ['spinning'],
  'ten-minute': ['spinning', 'nonSynchronized'],
  'thirty-minute': ['spinning', 'nonSynchronized', 'thirtyMinute', 'offlineThirtyMinute'],
};

export const ONLINE: Service[] = ['regulation', 'spinning', 'thirtyMinute'];
export const OFFLINE: Service[] = ['nonSynchronized', 'offlineThirtyMinute'];

/** Keeps a free offer from being scheduled beyond the need. It is too small to show in a posted price. */
const LEAST_PRICE = 1e-5;

/** The generators that can meet each requirement, and the services of each generator that some requirement can use. */
const eligibility = remembered((system: System) => {
  const generators = system.requirements.map((requirement) =>
    [...system.generators.keys()].filter((i) => inZones(requirement.zones, zoneIdOf(system, i))),
  );
  const services = system.generators.map(() => new Set<Service>());
  for (const [r, { product }] of system.requirements.entries()) {
    for (const i of generators[r]) for (const service of SERVICES_MEETING[product]) services[i].add(service);
  }
  return { generators, useful: services.map((own) => byService(...SERVICES.map((service) => own.has(service)))) };
});

/** The stops that would leave a unit in its minimum down time at this point, as [min-down] counts them. */
function recentStops({ model, unit, variables, t }: UnitAt): Sum[] {
  const { points } = model.problem;
  const stops: Sum[] = [];
  for (let s = t; s >= 0 && variables[s].on !== ONE; s--) {
    if (points[t].start - points[s].start >= (unit.commitment?.minDownSeconds ?? 0)) break;
    stops.push(variables[s].stop);
  }
  return stops;
}

function columnFor({ model, t }: UnitAt, wanted: boolean | undefined, offer?: ServiceOffer): number | undefined {
  if (!wanted || !offer || offer.mw <= 0) return undefined;
  return model.program.newColumn(Math.max(offer.price, LEAST_PRICE) * model.hours[t], 0, offer.mw);
}

function offeredMw(index: number | undefined, offer?: ServiceOffer): number {
  return index === undefined || !offer ? 0 : offer.mw;
}

/** [headroom] and [regulation-floor]: 17.1 trades energy against services, and these equations are assumptions. */
function shareRunningCapacity(at: UnitAt): void {
  const { model, unit, variables, reach, t } = at;
  const { program } = model;
  const { services: offers, floorMw, ceilingMw } = unit.points[t];
  const own = variables[t];
  const { regulation, spinning, thirtyMinute } = own.services;
  const regulationMw = offeredMw(regulation, offers.regulation);
  const totalMw = regulationMw + offeredMw(spinning, offers.spinning) + offeredMw(thirtyMinute, offers.thirtyMinute);
  const shared = unit.ramp?.sharedWithReserve ?? false;
  if (totalMw > 0 && (!isConstant(own.on) || shared || reach[t].upperMw + totalMw > ceilingMw)) {
    const body = (): void => {
      program.addAny(regulation).addAny(spinning).addAny(thirtyMinute).add(own.output).add(own.on, -floorMw);
    };
    for (const row of capByCommitment(at, floorMw, ceilingMw, body, shared)) own.reserveRows.push([row, 1]);
  }
  if (regulation !== undefined && reach[t].lowerMw - regulationMw < floorMw) {
    program.addColumn(regulation, 1).add(own.output, -1).add(own.on, floorMw);
    own.reserveRows.push([program.endRow(-Infinity, 0), -1]);
  }
}

/** [offline-reserve]. Assumption: a unit that is off can offer its capacity, once its minimum down time is over. */
function shareIdleCapacity(at: UnitAt): void {
  const { model, unit, variables, reach, t } = at;
  const { program } = model;
  const { services: offers, ceilingMw } = unit.points[t];
  const own = variables[t];
  const { nonSynchronized, offlineThirtyMinute } = own.services;
  const totalMw =
    offeredMw(nonSynchronized, offers.nonSynchronized) + offeredMw(offlineThirtyMinute, offers.offlineThirtyMinute);
  if (totalMw === 0) return;
  if (own.given === undefined) {
    const barring = [own.on, ...recentStops(at)].filter((sum) => sum !== ZERO);
    if (barring.length === 0 && totalMw <= ceilingMw) return;
    program.addAny(nonSynchronized).addAny(offlineThirtyMinute);
    for (const sum of barring) program.add(sum, ceilingMw);
    program.endRow(-Infinity, ceilingMw);
  } else if (reach[t].upperMw + totalMw > ceilingMw) {
    program.addAny(nonSynchronized).addAny(offlineThirtyMinute).add(own.output);
    own.reserveRows.push([program.endRow(-Infinity, ceilingMw), 1]);
  }
}

/** A column for each service that is of use, and the rows by which they share the unit's capacity with energy. */
export function addServices(at: UnitAt, useful: ByService<boolean>): void {
  const { services: offers, on: status } = at.unit.points[at.t];
  const own = at.variables[at.t];
  // A unit that its minimum down time keeps off cannot be started for reserves either.
  if (offers === NO_SERVICES || (own.given === false && status === undefined)) return;
  const mayRun = own.on !== ZERO;
  const mayIdle = own.on !== ONE;
  own.services = byService(
    columnFor(at, mayRun && useful.regulation, offers.regulation),
    columnFor(at, mayRun && useful.spinning, offers.spinning),
    columnFor(at, mayIdle && useful.nonSynchronized, offers.nonSynchronized),
    columnFor(at, mayRun && useful.thirtyMinute, offers.thirtyMinute),
    columnFor(at, mayIdle && useful.offlineThirtyMinute, offers.offlineThirtyMinute),
  );
  shareRunningCapacity(at);
  shareIdleCapacity(at);
}

export function usefulServices(system: System, generator: number): ByService<boolean> {
  return eligibility(system).useful[generator];
}

export interface RequirementRow {
  /** −1 when nothing is required. */
  row: number;
  shortfalls: number[];
}

/** [requirement] (17.1): each is met by its nested services, or falls short along its demand curve. */
export function addRequirements({ problem, program, units, hours }: Model, t: number): RequirementRow[] {
  const { generators } = eligibility(problem.system);
  return problem.points[t].requirements.map((requirement, r) => {
    if (requirement.mw <= 0) return { row: -1, shortfalls: [] };
    const shortfalls = requirement.demandCurve.map((step, k, steps) =>
      program.newColumn(step.price * hours[t], 0, (step.upToMw ?? Infinity) - (steps[k - 1]?.upToMw ?? 0)),
    );
    for (const shortfall of shortfalls) program.addColumn(shortfall, 1);
    for (const i of generators[r]) {
      const { services } = units[i][t];
      if (services === NO_SERVICES) continue;
      for (const service of SERVICES_MEETING[requirement.product]) program.addAny(services[service]);
    }
    return { row: program.endRow(requirement.mw, Infinity), shortfalls };
  });
}
