import type { System } from '../../../market/case/system.js';
import type { Ids } from '../../table/ids.js';
import type { Columns, Row, Sheet, Table } from '../../table/index.js';

/** A table that holds one of the system's lists, with its own reader and writer. */
export interface ListTable<Shape extends Columns = Columns, List = unknown> extends Table<Shape> {
  read(sheet: Sheet<Shape>, known: { generators: Ids }): List;
  write(system: System): Partial<Row<Shape>>[];
}

export function defineList<Shape extends Columns, List>(table: ListTable<Shape, List>): ListTable<Shape, List> {
  return table;
}
