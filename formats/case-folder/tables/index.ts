import type { RowOf, SheetOf } from '../../table/index.js';
import * as demand from './demand.js';
import { events } from './events.js';
import * as interchange from './interchange.js';
import * as limits from './limits.js';
import {
  branches,
  buses,
  contingencies,
  dcLines,
  interfaces,
  loadPockets,
  unscheduledFlows,
  zones,
} from './network.js';
import * as supply from './supply.js';

/** The tables of the system and the timeline, but for the series. */
export const TABLES = {
  zones,
  buses,
  branches,
  dcLines,
  interfaces,
  contingencies,
  unscheduledFlows,
  loadPockets,
  ...supply,
  ...limits,
  ...demand,
  ...interchange,
  events,
};

export type TableName = keyof typeof TABLES;
export type Sheets = { [Name in TableName]: SheetOf<(typeof TABLES)[Name]> };
export type RowIn<Name extends TableName> = RowOf<(typeof TABLES)[Name]>;
