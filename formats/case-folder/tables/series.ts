import { z } from 'zod';
import { type Market, QUANTITIES, type Quantity } from '../../../market/case/timeline.js';
import { cell, type Table } from '../../table/index.js';

export const SERIES_COLUMNS = {
  time: cell.stamp().describe('When the values of the row begin'),
  end: cell.time().optional().describe('When they end; needed only for a row that lasts over an hour'),
};

export interface SeriesTable extends Table<typeof SERIES_COLUMNS> {
  market: Market;
  quantity: Quantity;
}

const ONLY_IN: Partial<Record<Quantity, Market>> = {
  'bid-load': 'day-ahead',
  'metered-load': 'real-time',
  'metered-output': 'real-time',
};
const SIGNED: Quantity[] = ['load', 'bid-load', 'metered-load', 'metered-output', 'unscheduled-flow', 'tie-offset'];

/** A file for each market and quantity, with a column for each thing. */
export const SERIES_TABLES: SeriesTable[] = (['day-ahead', 'real-time'] as const).flatMap((market) =>
  QUANTITIES.filter((quantity) => (ONLY_IN[quantity] ?? market) === market).map((quantity) => ({
    file: `${market}/${quantity}-mw.csv`,
    description: 'It has a time column and a column of MW for each id.',
    columns: SERIES_COLUMNS,
    others: SIGNED.includes(quantity) ? z.number() : z.number().min(0),
    market,
    quantity,
  })),
);
