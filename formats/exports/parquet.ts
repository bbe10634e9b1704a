import { createReadStream } from 'node:fs';
import { parse } from 'csv-parse';
import { fileWriter, ParquetWriter } from 'hyparquet-writer';

type SchemaElement = ParquetWriter['schema'][number];

interface ColumnType {
  element: Omit<SchemaElement, 'name'>;
  read(cell: string): unknown;
}

const ROWS_A_GROUP = 100_000;

const orNull =
  (read: (cell: string) => unknown) =>
  (cell: string): unknown =>
    cell === '' ? null : read(cell);

const TIME: ColumnType = {
  element: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
  },
  read: orNull((cell) => new Date(cell)),
};
const MONEY: ColumnType = {
  element: { type: 'INT64', converted_type: 'DECIMAL', precision: 18, scale: 2 },
  read: orNull((cell) => BigInt(Math.round(Number(cell) * 100))),
};
const FIGURE: ColumnType = { element: { type: 'DOUBLE' }, read: orNull(Number) };
/** No spreadsheet opens Parquet, so text loses the apostrophe that `textCell` put before a would-be formula. */
const TEXT: ColumnType = {
  element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  read: orNull((cell) => cell.replace(/^'(?=\s*[=+\-@]|[\t\r])/, '')),
};

const FIGURES =
  /(^|_)(mw|mwh|price|rate|lbmp|energy|losses|congestion|regulation|spinning|non_synchronized|thirty_minute)$/;

/** By name and never by content, so that bus 101 stays text and every run's files have one schema. */
function typeOf(column: string): ColumnType {
  if (['posted', 'start', 'end'].includes(column)) return TIME;
  if (column === 'amount') return MONEY;
  return FIGURES.test(column) ? FIGURE : TEXT;
}

/** Writes an exported CSV file again as Parquet, with the same columns, holding one group of rows at a time. */
export async function writeParquet(csvPath: string, parquetPath: string): Promise<void> {
  const parser = parse();
  createReadStream(csvPath)
    .on('error', (error) => parser.destroy(error))
    .pipe(parser);
  const rows: AsyncIterableIterator<string[]> = parser[Symbol.asyncIterator]();
  const names: string[] = (await rows.next()).value;
  const types = names.map(typeOf);
  const schema: SchemaElement[] = [
    { name: 'root', num_children: names.length },
    ...names.map((name, k): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...types[k].element })),
  ];
  const parquet = new ParquetWriter({ writer: fileWriter(parquetPath), schema });
  let group: string[][] = [];
  const flush = async (): Promise<void> => {
    const columnData = names.map((name, k) => ({ name, data: group.map((row) => types[k].read(row[k])) }));
    if (group.length > 0) await parquet.write({ columnData, rowGroupSize: ROWS_A_GROUP });
    group = [];
  };
  for await (const row of rows) if (group.push(row) === ROWS_A_GROUP) await flush();
  await flush();
  await parquet.finish();
}
