import type { Branch, Bus, DcLine, System, TransmissionInterface, Zone } from '../../market/case/system.js';
import { fold, quote } from '../suggest.js';
import { checkApart, checkListedOnce, type Ids, union } from '../table/ids.js';
import type { Sheets } from './tables/index.js';
import { EXTERNAL } from './tables/network.js';

function isExternal(zone: string): boolean {
  return fold(zone) === EXTERNAL;
}

export function zoneIds({ zones, buses }: Sheets): Ids {
  if (zones.state !== 'absent') return zones.ids('zone');
  const named = buses.ids('zone');
  return named && new Set([...named].filter((zone) => !isExternal(zone)));
}

function readZones(sheets: Sheets): Zone[] {
  const { zones, buses } = sheets;
  if (zones.state === 'absent') return [...(zoneIds(sheets) ?? [])].map((id) => ({ id }));
  zones.checkUnique('zone');
  zones.checkKnown('reserve_price_zone', zones.ids('zone'), 'zone');
  const used = buses.ids('zone');
  return zones.rows.map(({ row, zone, letter, ptid, reserve_price_zone }) => {
    if (isExternal(zone) || (used && !used.has(zone))) {
      zones.report({ row, column: 'zone' }, `No bus is in ${quote(zone)}.`, 'Put one there, or remove the zone.');
    }
    return { id: zone, letter, ptid, reservePriceZone: reserve_price_zone };
  });
}

function readBuses(sheets: Sheets): Bus[] {
  const { buses } = sheets;
  const zones = zoneIds(sheets);
  buses.checkUnique('bus');
  if (buses.whole && buses.rows.every(({ zone }) => isExternal(zone))) {
    buses.report({}, 'There is no bus in a zone.', 'Add at least one.');
  }
  for (const { row, zone } of buses.allRows) {
    if (zone !== undefined && !isExternal(zone)) buses.checkId({ row, column: 'zone' }, zone, zones, 'zone');
  }
  return buses.rows.map((row) => ({
    id: row.bus,
    zone: isExternal(row.zone) ? null : row.zone,
    loadShare: row.load_share,
    shuntMw: row.shunt_mw,
    ptid: row.ptid,
    latitude: row.latitude,
    longitude: row.longitude,
  }));
}

function checkEnds({ branches, dcLines, buses }: Sheets): void {
  const known = buses.ids('bus');
  for (const sheet of [branches, dcLines]) {
    sheet.checkKnown('from_bus', known, 'bus');
    sheet.checkKnown('to_bus', known, 'bus');
    for (const { row, from_bus, to_bus } of sheet.rows) {
      if (from_bus === to_bus) sheet.report({ row, column: 'to_bus' }, 'Both ends are at one bus.', 'Correct one.');
    }
  }
}

function readBranches({ branches }: Sheets): Branch[] {
  branches.checkUnique('branch');
  return branches.rows.map((row) => ({
    id: row.branch,
    from: row.from_bus,
    to: row.to_bus,
    reactancePu: row.reactance_pu,
    resistancePu: row.resistance_pu,
    tap: row.tap,
    shiftDegrees: row.shift_degrees,
    normalMw: row.normal_mw,
    emergencyMw: row.emergency_mw === undefined ? row.normal_mw : row.emergency_mw,
    marginMw: row.margin_mw,
    inService: row.in_service,
  }));
}

function readDcLines({ dcLines }: Sheets): DcLine[] {
  dcLines.checkUnique('dc_line');
  return dcLines.rows.map(({ row, dc_line, from_bus, to_bus, max_mw, min_mw = 0 - max_mw, in_service }) => {
    if (min_mw > max_mw) dcLines.report({ row, column: 'min_mw' }, `${min_mw} is above max_mw.`, 'Lower it.');
    return { id: dc_line, from: from_bus, to: to_bus, minMw: min_mw, maxMw: max_mw, inService: in_service };
  });
}

function readInterfaces({ interfaces, branches }: Sheets): TransmissionInterface[] {
  const known = branches.ids('branch');
  interfaces.checkUnique('interface');
  interfaces.checkKnown('branches', known, 'branch');
  interfaces.checkKnown('reversed_branches', known, 'branch');
  const named = interfaces.rows.map((row) => ({ row: row.row, id: row.interface }));
  checkApart(interfaces, named, 'interface', known, 'a branch');
  return interfaces.rows.map((row) => {
    const at = { row: row.row, column: 'branches' };
    const all = [...row.branches, ...row.reversed_branches];
    if (all.length === 0) interfaces.report(at, 'The interface has no branches.', 'List at least one.');
    checkListedOnce(interfaces, at, all);
    return {
      id: row.interface,
      branches: all.map((branch, k) => ({ branch, sign: k < row.branches.length ? 1 : -1 })),
      forwardMw: row.forward_mw,
      reverseMw: row.reverse_mw,
      marginMw: row.margin_mw,
    };
  });
}

function readSecurity(sheets: Sheets): Pick<System, 'contingencies' | 'unscheduledFlows' | 'loadPockets'> {
  const { contingencies, unscheduledFlows, loadPockets } = sheets;
  const [buses, branches] = [sheets.buses.ids('bus'), sheets.branches.ids('branch')];
  contingencies.checkUnique('contingency');
  contingencies.checkKnown('branches', branches, 'branch');
  for (const { row, branches: lost } of contingencies.rows) {
    checkListedOnce(contingencies, { row, column: 'branches' }, lost);
  }
  unscheduledFlows.checkUnique('flow');
  unscheduledFlows.checkKnown('enters_at_bus', buses, 'bus');
  unscheduledFlows.checkKnown('leaves_at_bus', buses, 'bus');
  loadPockets.checkUnique('pocket');
  loadPockets.checkKnown('buses', buses, 'bus');
  loadPockets.checkKnown('facilities', union(branches, sheets.interfaces.ids('interface')), 'branch or interface');
  return {
    contingencies: contingencies.rows.map((row) => ({ id: row.contingency, branches: row.branches })),
    unscheduledFlows: unscheduledFlows.rows.map((row) => ({
      id: row.flow,
      entersAt: row.enters_at_bus,
      leavesAt: row.leaves_at_bus,
      nercPriority: row.nerc_priority,
    })),
    loadPockets: loadPockets.rows.map((row) => ({
      id: row.pocket,
      buses: row.buses,
      facilities: row.facilities,
      averagePrice: row.average_usd_per_mwh,
      constrainedHoursPerYear: row.constrained_hours_per_year,
    })),
  };
}

type Network = Pick<System, 'zones' | 'buses' | 'branches' | 'dcLines' | 'interfaces'> &
  ReturnType<typeof readSecurity>;

export function readNetwork(sheets: Sheets): Network {
  checkEnds(sheets);
  return {
    zones: readZones(sheets),
    buses: readBuses(sheets),
    branches: readBranches(sheets),
    dcLines: readDcLines(sheets),
    interfaces: readInterfaces(sheets),
    ...readSecurity(sheets),
  };
}
