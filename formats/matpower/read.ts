import type { Branch, DcLine } from '../../market/case/system.js';
import type { DispatchBus, DispatchCase, DispatchUnit } from '../../market/standalone/dispatch.js';
import { LIMITS } from '../limits.js';
import { readCost } from './costs.js';
import { type TableRow, Tables } from './tables.js';

export interface MatpowerUnit extends DispatchUnit {
  /** As the file labels it, in lower case; empty when it does not. */
  fuel: string;
  type: string;
  startUpCost: number;
  shutDownCost: number;
  rampMwPerMinute?: number;
}

/** A MATPOWER case, less its isolated buses and what is connected to them. */
export interface MatpowerCase extends DispatchCase {
  buses: (DispatchBus & { area: string })[];
  units: MatpowerUnit[];
  dcLines: DcLine[];
  /** The id for each row of the file's branch table; absent where the branch was left out. */
  branchIds: (string | undefined)[];
  warnings: string[];
}

const REFERENCE = 3;
const ISOLATED = 4;
/** Stand for a reactance of 0 and for a unit's limit of Inf. */
const LEAST_REACTANCE_PU = 1e-6;
const UNLIMITED_MW = 1e6;

/** "3 things: a, b, c", with the list cut short. */
export function counted(what: string, names: (string | number)[]): string[] {
  const more = names.length > 5 ? ` and ${names.length - 5} more` : '';
  return names.length === 0 ? [] : [`${what} (${names.length}): ${names.slice(0, 5).join(', ')}${more}.`];
}

/** Gives a name as it is the first time, and then with #2, #3 and so on. */
function uniqueNames(): (name: string) => string {
  const uses = new Map<string, number>();
  return (name) => {
    let unique = name;
    while (uses.has(unique)) {
      uses.set(name, (uses.get(name) ?? 1) + 1);
      unique = `${name}#${uses.get(name)}`;
    }
    uses.set(unique, 1);
    return unique;
  };
}

class CaseReader {
  readonly warnings: string[] = [];
  private readonly busTypes = new Map<string, number>();

  constructor(private readonly tables: Tables) {}

  baseMva(): number {
    const field = this.tables.field('baseMVA');
    const value = field?.rows[0]?.[0];
    if (typeof value === 'number' && value >= 1e-6 && value <= 1e6) return value;
    const remedy = 'Set it, as in "mpc.baseMVA = 100;".';
    this.tables.report({ row: field?.lines[0], message: 'baseMVA is missing or not a positive number.', remedy });
    return 100;
  }

  buses(rows: TableRow[]): Pick<MatpowerCase, 'buses' | 'referenceBus'> {
    const all = rows.map((row) => {
      const [number, type] = [row.number('BUS_I'), row.number('BUS_TYPE')];
      const id = String(number);
      if (!Number.isInteger(number) || number < 0) row.report('BUS_I', `${id} is no bus number.`, 'Use 1 or more.');
      if (this.busTypes.has(id)) row.report('BUS_I', `Bus ${id} is listed twice.`, 'Change or remove one of them.');
      if (![1, 2, 3, 4].includes(type)) row.report('BUS_TYPE', `There is no bus type ${type}.`, 'Use 1, 2, 3 or 4.');
      this.busTypes.set(id, type);
      return { id, loadMw: row.number('PD'), shuntMw: row.number('GS'), area: String(row.number('BUS_AREA')) };
    });
    const ofType = (type: number): string[] => all.map(({ id }) => id).filter((id) => this.busTypes.get(id) === type);
    const buses = all.filter(({ id }) => this.isLive(id));
    if (buses.length === 0 || buses.length > LIMITS.buses) {
      const message = `The case has ${buses.length} buses in service.`;
      this.tables.report({ message, remedy: `Give it from 1 to ${LIMITS.buses}.` });
      this.tables.refuseIfAny();
    }
    const [referenceBus = buses[0].id] = ofType(REFERENCE);
    if (ofType(REFERENCE).length === 0) this.warnings.push(`No bus is of type 3, so ${referenceBus} is the reference.`);
    this.warnings.push(
      ...counted('Isolated buses are left out, with their load, units and branches', ofType(ISOLATED)),
    );
    return { buses, referenceBus };
  }

  branches(rows: TableRow[]): Pick<MatpowerCase, 'branches' | 'branchIds'> {
    const unique = uniqueNames();
    const shorted: string[] = [];
    const all = rows.map((row): Branch | undefined => {
      const [from, to] = [this.bus(row, 'F_BUS'), this.bus(row, 'T_BUS')];
      const id = unique(`${from}-${to}`);
      const [reactancePu, tap] = [row.number('BR_X'), row.number('TAP') || 1];
      const inService = row.number('BR_STATUS') > 0;
      if (tap < 1e-3) row.report('TAP', `${tap} is no turns ratio.`, 'Give a positive ratio, or 0 for a line.');
      const tooSmall = Math.abs(reactancePu) < LEAST_REACTANCE_PU / 1000;
      if (tooSmall && inService) shorted.push(id);
      const branch = {
        ...{ id, from, to, tap, inService },
        reactancePu: tooSmall ? LEAST_REACTANCE_PU : reactancePu,
        resistancePu: row.number('BR_R'),
        shiftDegrees: row.number('SHIFT'),
        normalMw: ratingOf(row, 'RATE_A'),
        emergencyMw: ratingOf(row, 'RATE_C'),
      };
      return this.isLive(from) && this.isLive(to) && from !== to ? branch : undefined;
    });
    this.warnings.push(...counted(`Branches with no reactance are given ${LEAST_REACTANCE_PU} per unit`, shorted));
    return { branches: all.filter((branch) => branch !== undefined), branchIds: all.map((branch) => branch?.id) };
  }

  units(rows: TableRow[], costRows: TableRow[]): MatpowerUnit[] {
    const { tables } = this;
    // A second half of gencost prices reactive power.
    if (costRows.length !== rows.length && costRows.length !== 2 * rows.length) {
      const message = `The gencost table has ${costRows.length} rows for ${rows.length} generators.`;
      tables.report({ row: costRows[0]?.line, message, remedy: 'Give one row for each, in the same order.' });
      return [];
    }
    const [names, types, fuels] = ['gen_name', 'gentype', 'genfuel'].map((name) => tables.labels(name));
    const [namedTypes, namedFuels] = [1, 2].map((column) => tables.labels('gen_name', column));
    const unique = uniqueNames();
    const straightened: string[] = [];
    const units = rows.map((row, k): MatpowerUnit => {
      const bus = this.bus(row, 'GEN_BUS');
      const id = unique(names[k] ?? `gen-${k + 1}`);
      const on = row.number('GEN_STATUS') > 0;
      const minMw = Math.max(row.limit('PMIN'), -UNLIMITED_MW);
      const maxMw = Math.min(row.limit('PMAX'), UNLIMITED_MW);
      if (on && minMw > maxMw) row.report('PMIN', `PMIN, ${minMw}, is above PMAX, ${maxMw}.`, 'Correct one of them.');
      const read = readCost(costRows[k], on ? { minMw, maxMw } : undefined);
      if (read.straightened) straightened.push(id);
      const ramps = [row.limit('RAMP_AGC'), row.limit('RAMP_10') / 10, row.limit('RAMP_30') / 30];
      return {
        ...{ id, bus, on, minMw, maxMw, cost: read.cost },
        fuel: (fuels[k] ?? namedFuels[k] ?? '').toLowerCase(),
        type: (types[k] ?? namedTypes[k] ?? '').toLowerCase(),
        startUpCost: costRows[k].number('STARTUP'),
        shutDownCost: costRows[k].number('SHUTDOWN'),
        rampMwPerMinute: ramps.find((rate) => rate > 0),
      };
    });
    this.warnings.push(...counted('Cost curves that are not convex follow their highest segment', straightened));
    return units.filter(({ bus }) => this.isLive(bus));
  }

  dcLines(rows: TableRow[]): DcLine[] {
    const unique = uniqueNames();
    const lines = rows.map((row) => {
      const [from, to] = [this.bus(row, 'F_BUS'), this.bus(row, 'T_BUS')];
      const [minMw, maxMw] = [Math.max(row.limit('PMIN'), -UNLIMITED_MW), Math.min(row.limit('PMAX'), UNLIMITED_MW)];
      if (minMw > maxMw) row.report('PMIN', `PMIN, ${minMw}, is above PMAX, ${maxMw}.`, 'Correct one of them.');
      return { id: unique(`dc-${from}-${to}`), from, to, minMw, maxMw, inService: row.number('BR_STATUS') > 0 };
    });
    return lines.filter(({ from, to }) => this.isLive(from) && this.isLive(to));
  }

  private isLive(bus: string): boolean {
    return this.busTypes.get(bus) !== ISOLATED;
  }

  private bus(row: TableRow, column: string): string {
    const id = String(row.number(column));
    if (!this.busTypes.has(id)) row.report(column, `There is no bus ${id}.`, 'Correct it, or add it to the bus table.');
    return id;
  }
}

/** 0 is no limit. */
function ratingOf(row: TableRow, column: string): number | null {
  const mw = row.limit(column);
  if (mw < 0) row.report(column, `A rating cannot be ${mw}.`, 'Give MW, or 0 for no limit.');
  return mw > 0 && mw < Infinity ? mw : null;
}

const EXTENSIONS = {
  reserves: 'reserves.req',
  'interface limits': 'if.lims',
  'soft limits': 'softlims',
  'user constraints': 'A',
  'user costs': 'N',
};

function caseOf(tables: Tables): MatpowerCase {
  const rows = {
    bus: tables.rows('bus', 'BUS_AREA'),
    gen: tables.rows('gen', 'PMIN'),
    branch: tables.rows('branch', 'BR_STATUS'),
    gencost: tables.rows('gencost', 'NCOST'),
    dcline: tables.has('dcline') ? tables.rows('dcline', 'PMAX') : [],
  };
  tables.refuseIfAny();
  const reader = new CaseReader(tables);
  const kase = {
    baseMva: reader.baseMva(),
    ...reader.buses(rows.bus),
    ...reader.branches(rows.branch),
    units: reader.units(rows.gen, rows.gencost),
    dcLines: reader.dcLines(rows.dcline),
  };
  tables.refuseIfAny();
  const unread = Object.entries(EXTENSIONS).flatMap(([what, field]) => (tables.has(field) ? [what] : []));
  return { ...kase, warnings: [...reader.warnings, ...counted('Extensions of the format are ignored', unread)] };
}

export function parseMatpower(text: string, file: string): MatpowerCase {
  return caseOf(new Tables(text, file));
}

export async function readMatpower(path: string): Promise<MatpowerCase> {
  return caseOf(await Tables.open(path));
}
