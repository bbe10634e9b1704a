// Each table here is the list of the same name in `System`. The reader and the writer find it by that name.
import type { LocalReliabilityRule } from '../../../market/case/system.js';
import { amount, id } from '../../table/common-columns.js';
import { checkListedOnce } from '../../table/ids.js';
import { cell } from '../../table/index.js';
import { defineList } from './list.js';

export const localReliabilityRules = defineList({
  file: 'local-reliability-rules.csv',
  description: 'It lists capacity that the day-ahead market must keep committed.',
  columns: {
    rule: id('Its name'),
    generators: cell.list().describe('The units that can meet it'),
    committed_mw: amount.describe('Capacity to keep committed among them'),
  },
  read(sheet, known): LocalReliabilityRule[] {
    sheet.checkUnique('rule');
    sheet.checkKnown('generators', known.generators, 'generator');
    return sheet.rows.map((row) => {
      checkListedOnce(sheet, { row: row.row, column: 'generators' }, row.generators);
      return { id: row.rule, generators: row.generators, committedMw: row.committed_mw };
    });
  },
  write: ({ localReliabilityRules: rules }) =>
    rules.map(({ id, generators, committedMw }) => ({ rule: id, generators, committed_mw: committedMw })),
});
