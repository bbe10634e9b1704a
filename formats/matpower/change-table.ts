import type { Contingency } from '../../market/case/system.js';
import { CONSTANTS } from './columns.js';
import { counted, type MatpowerCase } from './read.js';
import { type TableRow, Tables } from './tables.js';

function holds(row: TableRow, column: string, name: string): boolean {
  return row.number(column) === CONSTANTS.get(name);
}

function takesOut(row: TableRow, table: string, status: string): boolean {
  const replaces = holds(row, 'CT_CHGTYPE', 'CT_REP') || holds(row, 'CT_CHGTYPE', 'CT_REL');
  return holds(row, 'CT_TABLE', table) && holds(row, 'CT_COL', status) && replaces && row.number('CT_NEWVAL') === 0;
}

/** The contingencies of a MATPOWER change table. Rows with one label happen together. */
export async function readContingencies(
  path: string,
  { branchIds }: MatpowerCase,
): Promise<{ contingencies: Contingency[]; leftOut: string[] }> {
  const tables = await Tables.open(path);
  const byLabel = new Map<string, TableRow[]>();
  for (const row of tables.rows('chgtab', 'CT_NEWVAL', tables.output ?? 'chgtab')) {
    const label = String(row.number('CT_LABEL'));
    if (!byLabel.get(label)?.push(row)) byLabel.set(label, [row]);
  }
  tables.refuseIfAny();
  const branchOf = (row: TableRow): string[] => {
    const number = row.number('CT_ROW');
    if (!Number.isInteger(number) || number < 1 || number > branchIds.length) {
      row.report('CT_ROW', `The case has no branch in row ${number}.`, `Give a row from 1 to ${branchIds.length}.`);
    }
    const id = branchIds[number - 1];
    return id === undefined ? [] : [id];
  };
  const contingencies: Contingency[] = [];
  const ofGenerators: string[] = [];
  const others: string[] = [];
  for (const [id, rows] of byLabel) {
    const branches = rows.every((row) => takesOut(row, 'CT_TBRCH', 'BR_STATUS')) ? rows.flatMap(branchOf) : [];
    if (branches.length > 0) contingencies.push({ id, branches: [...new Set(branches)] });
    else (rows.some((row) => takesOut(row, 'CT_TGEN', 'GEN_STATUS')) ? ofGenerators : others).push(id);
  }
  tables.refuseIfAny();
  const leftOut = [
    ...counted('Contingencies that take out a generator are not modelled', ofGenerators),
    ...counted('Contingencies that do something other than open branches of the case are not modelled', others),
  ];
  return { contingencies, leftOut };
}
