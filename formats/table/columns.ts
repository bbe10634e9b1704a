import { z } from 'zod';

export type CellKind = 'text' | 'choice' | 'number' | 'boolean' | SpecialKind;
type SpecialKind = 'fraction' | 'limit' | 'decimal' | 'list' | 'date' | 'time' | 'stamp' | 'clock';

const specialKinds = z.registry<{ kind: SpecialKind }>();

function special<Schema extends z.ZodType>(schema: Schema, kind: SpecialKind): Schema {
  specialKinds.add(schema, { kind });
  return schema;
}

/** Cells that a plain `z.string()`, `z.number()`, `z.int()`, `z.boolean()` or `z.enum()` cannot declare. */
export const cell = {
  id: (): z.ZodString => z.string().max(200),
  /** From 0 to 1; `85%` is read too. */
  fraction: (): z.ZodNumber => special(z.number().min(0).max(1), 'fraction'),
  /** MW, or `null` for the word "unlimited". */
  limit: (): z.ZodNullable<z.ZodNumber> => special(z.number().min(0), 'limit').nullable(),
  /** An exact amount, as plain digits such as "-1234.50". */
  decimal: (): z.ZodString => special(z.string(), 'decimal'),
  /** Names separated by semicolons, commas or bars. */
  list: (): z.ZodArray<z.ZodString> => special(z.array(z.string()), 'list'),
  /** A calendar day, as YYYY-MM-DD. */
  date: (): z.ZodString => special(z.string(), 'date'),
  /** An `Instant`. New York time unless it carries an offset. */
  time: (): z.ZodNumber => special(z.number(), 'time'),
  /** A time in a column that runs forwards, so that its order tells November's repeated hour apart. */
  stamp: (): z.ZodNumber => special(z.number(), 'stamp'),
  /** A time of day, in seconds after midnight: `7`, `07:00`, `7 AM`, up to `24:00`. */
  clock: (): z.ZodNumber => special(z.number(), 'clock'),
};

/** A table that users edit. Each key of `columns` is a header; a blank cell reaches its schema as `undefined`. */
export interface Table<Shape extends Columns = Columns> {
  file: string;
  description: string;
  columns: Shape;
  /** A limit of its own, below that of any table. */
  mostRows?: number;
  /** Undeclared columns are refused, unless they are ignored or hold numbers of this schema. */
  others?: 'ignore' | z.ZodNumber;
  /** The column that a heading stands for, where its publisher has spelt it in several ways. */
  heading?(text: string): string | undefined;
}

export type Columns = Record<string, z.ZodType>;

export function defineTable<Shape extends Columns>(table: Table<Shape>): Table<Shape> {
  return table;
}

export interface Column {
  name: string;
  schema: z.ZodType;
  kind: CellKind;
  choices: string[];
  required: boolean;
  /** Set where the schema only bounds a number, so that it takes any such number between two that it took. */
  between?: 'any' | 'whole';
}

export function describeColumn(name: string, schema: z.ZodType): Column {
  let inner = schema;
  const checks = [...(inner.def.checks ?? [])];
  while ('innerType' in inner.def) {
    inner = inner.def.innerType as z.ZodType;
    checks.push(...(inner.def.checks ?? []));
  }
  const choices = inner instanceof z.ZodEnum ? inner.options.map(String) : [];
  const { type } = inner.def;
  const plain = type === 'number' || type === 'boolean' ? type : type === 'enum' ? 'choice' : 'text';
  const kind = specialKinds.get(inner)?.kind ?? plain;
  const bounded = checks.every(({ _zod }) => /^(?:greater|less)_than$/.test(_zod.def.check));
  const between = inner instanceof z.ZodNumber && bounded ? (inner.format ? 'whole' : 'any') : undefined;
  return { name, schema, kind, choices, required: !schema.safeParse(undefined).success, between };
}

export function columnsOf(table: Table): Column[] {
  return Object.entries(table.columns).map(([name, schema]) => describeColumn(name, schema));
}

/** Why one cell cannot be read. */
export class BadCell {
  constructor(
    readonly message: string,
    readonly remedy: string,
    /** One remedy cures the whole column, so it is told once. */
    readonly columnWide = false,
  ) {}
}
