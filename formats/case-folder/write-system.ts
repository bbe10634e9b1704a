import type { Generator, Offer, ReferenceLevels, System } from '../../market/case/system.js';
import { limitRows } from './limit-tables.js';
import type { RowIn, TableName } from './tables/index.js';
import { EXTERNAL } from './tables/network.js';
import { type Numbered, nameOf, SHORTAGES, START_UPS, STEPS } from './tables/numbered.js';

export type RowFor<Name extends TableName> = Partial<Omit<RowIn<Name>, 'row'>>;
export type Rows = { [Name in TableName]?: RowFor<Name>[] };

function pairCells({ most, position, cost }: Numbered, pairs: [number | null, number][]): object {
  if (pairs.length > most) throw new RangeError(`A case folder holds at most ${most} columns of ${cost.name}.`);
  const cells = pairs.flatMap(([first, second], k) => [
    [nameOf(position, k), first ?? undefined],
    [nameOf(cost, k), second],
  ]);
  return Object.fromEntries(cells);
}

function costCells({ steps = [], startUp = [], ...levels }: ReferenceLevels): RowFor<'referenceLevels'> {
  return {
    min_gen_usd_per_hour: levels.minGenCostPerHour,
    ...pairCells(
      STEPS,
      steps.map(({ upToMw, price }) => [upToMw, price]),
    ),
    ...pairCells(
      START_UPS,
      startUp.map(({ offlineHours, cost }) => [offlineHours, cost]),
    ),
    regulation_usd_per_mw: levels.regulationPrice,
    spinning_usd_per_mw: levels.spinningPrice,
    non_synchronized_usd_per_mw: levels.nonSynchronizedPrice,
    thirty_minute_usd_per_mw: levels.thirtyMinutePrice,
  };
}

export function offerCells(generator: string, offer: Offer): RowFor<'offers'> {
  return {
    generator,
    mode: offer.mode,
    iso_approved: offer.unapproved ? false : undefined,
    min_gen_mw: offer.minGenMw,
    regulation_mw: offer.regulationMw,
    ...costCells(offer),
  };
}

function generatorCells(unit: Generator): RowFor<'generators'> {
  return {
    generator: unit.id,
    bus: unit.bus,
    customer: unit.customer,
    kind: unit.kind,
    fuel: unit.fuel,
    ptid: unit.ptid,
    upper_mw: unit.normalUpperMw,
    emergency_upper_mw: unit.emergencyUpperMw === unit.normalUpperMw ? undefined : unit.emergencyUpperMw,
    manual_min_mw: unit.manualMinMw,
    response_mw_per_minute: unit.responseMwPerMinute,
    emergency_response_mw_per_minute: unit.emergencyResponseMwPerMinute,
    min_run_hours: unit.minRunHours,
    min_down_hours: unit.minDownHours,
    start_minutes: unit.startMinutes,
    operating_before_2002: unit.operatingBefore2002,
    reduces_load: unit.reducesLoad,
    initial_on: unit.initial?.on,
    initial_hours: unit.initial?.hours,
    initial_output_mw: unit.initial?.outputMw,
  };
}

function supplyRows({ generators, requirements }: System): Rows {
  return {
    generators: generators.map(generatorCells),
    referenceLevels: generators.flatMap(({ id, reference }) =>
      reference ? { generator: id, ...costCells(reference) } : [],
    ),
    reservoirs: generators.flatMap(({ id, reservoir }) => {
      if (!reservoir) return [];
      return {
        generator: id,
        capacity_mwh: reservoir.capacityMwh,
        initial_mwh: reservoir.initialMwh,
        final_mwh: reservoir.finalMwh,
        charge_mw: reservoir.chargeMw,
        round_trip_efficiency: reservoir.roundTripEfficiency,
      };
    }),
    requirements: requirements.map(({ id, demandCurve, ...rest }) => ({
      requirement: id,
      ...rest,
      ...pairCells(
        SHORTAGES,
        demandCurve.map(({ upToMw, price }) => [upToMw, price]),
      ),
    })),
  };
}

function networkRows({ zones, buses, branches, dcLines }: System): Rows {
  return {
    zones: zones.map(({ id, letter, ptid, reservePriceZone }) => ({
      zone: id,
      letter,
      ptid,
      reserve_price_zone: reservePriceZone,
    })),
    buses: buses.map(({ id, zone, loadShare, shuntMw, ...rest }) => ({
      bus: id,
      zone: zone ?? EXTERNAL,
      load_share: loadShare,
      shunt_mw: shuntMw,
      ...rest,
    })),
    branches: branches.map((branch) => ({
      branch: branch.id,
      from_bus: branch.from,
      to_bus: branch.to,
      reactance_pu: branch.reactancePu,
      resistance_pu: branch.resistancePu,
      tap: branch.tap,
      shift_degrees: branch.shiftDegrees,
      normal_mw: branch.normalMw,
      emergency_mw: branch.emergencyMw === branch.normalMw ? undefined : branch.emergencyMw,
      margin_mw: branch.marginMw,
      in_service: branch.inService,
    })),
    dcLines: dcLines.map((line) => ({
      dc_line: line.id,
      from_bus: line.from,
      to_bus: line.to,
      min_mw: line.minMw,
      max_mw: line.maxMw,
      in_service: line.inService,
    })),
  };
}

function securityRows({ interfaces, contingencies, unscheduledFlows, loadPockets }: System): Rows {
  return {
    interfaces: interfaces.map((face) => ({
      interface: face.id,
      branches: face.branches.flatMap(({ branch, sign }) => (sign > 0 ? branch : [])),
      reversed_branches: face.branches.flatMap(({ branch, sign }) => (sign < 0 ? branch : [])),
      forward_mw: face.forwardMw,
      reverse_mw: face.reverseMw,
      margin_mw: face.marginMw,
    })),
    contingencies: contingencies.map(({ id, branches }) => ({ contingency: id, branches })),
    unscheduledFlows: unscheduledFlows.map((flow) => ({
      flow: flow.id,
      enters_at_bus: flow.entersAt,
      leaves_at_bus: flow.leavesAt,
      nerc_priority: flow.nercPriority,
    })),
    loadPockets: loadPockets.map((pocket) => ({
      pocket: pocket.id,
      buses: pocket.buses,
      facilities: pocket.facilities,
      average_usd_per_mwh: pocket.averagePrice,
      constrained_hours_per_year: pocket.constrainedHoursPerYear,
    })),
  };
}

function borderRows({ externalInterfaces, proxies }: System): Rows {
  return {
    externalInterfaces: externalInterfaces.map((face) => ({
      external_interface: face.id,
      area: face.area,
      import_mw: face.importMw,
      export_mw: face.exportMw,
      ramp_mw: face.rampMw,
    })),
    proxies: proxies.map((proxy) => ({
      proxy: proxy.id,
      ptid: proxy.ptid,
      bus: proxy.bus,
      external_interface: proxy.externalInterface,
      import_mw: proxy.importMw,
      export_mw: proxy.exportMw,
      ramp_mw: proxy.rampMw,
      scheduling: proxy.scheduling,
      non_competitive: proxy.nonCompetitive,
      designated_scheduled_line: proxy.designatedScheduledLine,
      advance_reservations: proxy.advanceReservations,
      external_zone: proxy.externalZone?.id,
      external_zone_ptid: proxy.externalZone?.ptid,
    })),
    proxyTies: proxies.flatMap((proxy) =>
      proxy.ties.map(({ id, bus, share }) => ({ tie: id, proxy: proxy.id, bus, share })),
    ),
  };
}

export function systemRows(system: System): Rows {
  return {
    ...networkRows(system),
    ...securityRows(system),
    ...supplyRows(system),
    ...limitRows(system),
    ...borderRows(system),
    loads: system.loads.map(({ id, ...rest }) => ({ load: id, ...rest })),
    demandResponse: system.demandResponse.map(({ id, price, ...rest }) => ({
      resource: id,
      usd_per_mwh: price,
      ...rest,
    })),
  };
}
