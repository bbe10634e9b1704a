import { inZones, zoneIdOf } from '../../case/lookup.js';
import type { Product, System } from '../../case/system.js';
import { remembered, sumOf } from '../../numbers.js';
import type { Model } from '../model.js';
import { SERVICES, type Service } from '../problem.js';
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
  return { generators, services };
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

/** [headroom], [regulation-floor] and [offline-reserve]: how energy and each service share a unit's capacity. */
export function addServices(at: UnitAt, generator: number): void {
  const { model, unit, variables, reach, t } = at;
  const { program } = model;
  const { services: offers, floorMw, ceilingMw, on: status } = unit.points[t];
  const own = variables[t];
  const useful = eligibility(model.problem.system).services[generator];
  for (const service of SERVICES) {
    const offer = offers[service];
    if (!offer || offer.mw <= 0 || !useful.has(service) || own.on === (ONLINE.includes(service) ? ZERO : ONE)) continue;
    // A unit that its minimum down time keeps off cannot be started for reserves either.
    if (own.given === false && status === undefined) continue;
    own.services[service] = program.newColumn(Math.max(offer.price, LEAST_PRICE) * model.hours[t], 0, offer.mw);
  }
  const addAll = (services: Service[]): void => {
    for (const service of services)
      if (own.services[service] !== undefined) program.addColumn(own.services[service], 1);
  };
  const offeredMw = (services: Service[]): number =>
    sumOf(services, (service) => (own.services[service] === undefined ? 0 : (offers[service]?.mw ?? 0)));

  const committing = !isConstant(own.on);
  const shared = unit.ramp?.sharedWithReserve ?? false;
  if (offeredMw(ONLINE) > 0 && (committing || shared || reach[t].upperMw + offeredMw(ONLINE) > ceilingMw)) {
    const body = (): void => {
      addAll(ONLINE);
      program.add(own.output).add(own.on, -floorMw);
    };
    for (const row of capByCommitment(at, floorMw, ceilingMw, body, shared)) own.reserveRows.push([row, 1]);
  }
  const { regulation } = own.services;
  if (regulation !== undefined && reach[t].lowerMw - offeredMw(['regulation']) < floorMw) {
    program.addColumn(regulation, 1).add(own.output, -1).add(own.on, floorMw);
    own.reserveRows.push([program.endRow(-Infinity, 0), -1]);
  }
  if (offeredMw(OFFLINE) === 0) return;
  if (own.given === undefined) {
    const barring = [own.on, ...recentStops(at)].filter((sum) => sum !== ZERO);
    if (barring.length === 0 && offeredMw(OFFLINE) <= ceilingMw) return;
    addAll(OFFLINE);
    for (const sum of barring) program.add(sum, ceilingMw);
    program.endRow(-Infinity, ceilingMw);
  } else if (reach[t].upperMw + offeredMw(OFFLINE) > ceilingMw) {
    addAll(OFFLINE);
    own.reserveRows.push([program.add(own.output).endRow(-Infinity, ceilingMw), 1]);
  }
}

export interface RequirementRow {
  /** −1 when nothing is required. */
  row: number;
  shortfalls: number[];
}

/** [requirement]: each is met by its nested services, or falls short along its demand curve. */
export function addRequirements({ problem, program, units, hours }: Model, t: number): RequirementRow[] {
  const { generators } = eligibility(problem.system);
  return problem.points[t].requirements.map((requirement, r) => {
    if (requirement.mw <= 0) return { row: -1, shortfalls: [] };
    const shortfalls = requirement.demandCurve.map((step, k, steps) =>
      program.newColumn(step.price * hours[t], 0, (step.upToMw ?? Infinity) - (steps[k - 1]?.upToMw ?? 0)),
    );
    for (const shortfall of shortfalls) program.addColumn(shortfall, 1);
    for (const i of generators[r]) {
      for (const service of SERVICES_MEETING[requirement.product]) {
        const index = units[i][t].services[service];
        if (index !== undefined) program.addColumn(index, 1);
      }
    }
    return { row: program.endRow(requirement.mw, Infinity), shortfalls };
  });
}
