import type { System } from '../../market/case/system.js';
import type { Sheet } from '../table/index.js';
import type { Sheets } from './tables/index.js';
import * as limits from './tables/limits.js';
import type { ListTable } from './tables/list.js';

type Name = keyof typeof limits;
type Limits = { [Key in Name]: ReturnType<(typeof limits)[Key]['read']> };

const TABLES = { ...limits };
/** In order of name, which is the order of their fields in a stored system. */
const NAMES = (Object.keys(TABLES) as Name[]).sort();

export function readLimits(sheets: Sheets): Pick<System, Name> {
  const known = { generators: sheets.generators.ids('generator') };
  const lists = NAMES.map((name) => [name, (TABLES[name] as ListTable).read(sheets[name] as Sheet, known)]);
  return Object.fromEntries(lists) as Limits;
}

export function limitRows(system: System): object {
  return Object.fromEntries(NAMES.map((name) => [name, TABLES[name].write(system)]));
}
