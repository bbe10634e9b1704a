/**
 * The one reader for tables that users edit.
 *
 *   const rates = defineTable({
 *     file: 'rates.csv',
 *     description: 'What each customer pays.',
 *     columns: { customer: cell.id().describe('Who pays'), mw: z.number().min(0).default(0).describe('How much') },
 *   });
 *   const problems: InputProblem[] = [];
 *   const sheet = await readTable(join(folder, rates.file), rates, problems);
 *   sheet.checkUnique('customer');
 *   sheet.checkKnown('customer', customers, 'customer');
 *   refuseIfAny(problems);
 *   sheet.rows; // { row, customer, mw }[]
 */
export { type Columns, cell, columnsOf, defineTable, type Table } from './columns.js';
export { parseTable, type ReadOptions, readTable } from './read-table.js';
export type { Row, RowOf, Sheet, SheetOf } from './sheet.js';
