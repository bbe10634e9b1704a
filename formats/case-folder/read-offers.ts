import type { Offer } from '../../market/case/system.js';
import type { TimedOffer } from '../../market/case/timeline.js';
import { quote } from '../suggest.js';
import { checkOverlaps, type Hours, isTimed, type Placed } from '../table/hours.js';
import { ancillaryPricesIn, startUpsIn, stepsIn } from './curves.js';
import type { RowIn, Sheets } from './tables/index.js';

interface Unit {
  upperMw: number;
  stores: boolean;
}

/** Stands in for a generator whose own row is at fault, so that its offer is still checked. */
const ANY_UNIT: Unit = { upperMw: Infinity, stores: false };

function offerIn({ offers }: Sheets, row: RowIn<'offers'>, unit: Unit, usual?: Offer): Offer {
  const mode = row.mode ?? usual?.mode ?? (unit.stores ? 'self-committed-flexible' : 'iso-committed-flexible');
  const at = (column: string): { row: number; column: string } => ({ row: row.row, column });
  if (row.min_gen_mw > unit.upperMw) {
    offers.report(at('min_gen_mw'), `${row.min_gen_mw} is above the unit's upper_mw, ${unit.upperMw}.`, 'Lower it.');
  }
  if (unit.stores && mode !== 'self-committed-flexible') {
    offers.report(at('mode'), 'A unit with a reservoir is self-committed-flexible.', 'Leave the cell blank.');
  }
  if (unit.stores && row.min_gen_mw > 0) {
    offers.report(at('min_gen_mw'), 'A unit with a reservoir has no minimum generation.', 'Leave the cell blank.');
  }
  if (row.regulation_mw !== undefined && row.regulation_usd_per_mw === undefined) {
    offers.report(at('regulation_usd_per_mw'), 'Regulation has MW but no price.', 'Give one; 0 offers it free.');
  }
  if (row.iso_approved === false && mode !== 'iso-committed-fixed') {
    offers.report(at('iso_approved'), 'Only iso-committed-fixed needs approval.', 'Leave the cell blank.');
  }
  const approved = row.iso_approved ?? !usual?.unapproved;
  return {
    mode,
    unapproved: (mode === 'iso-committed-fixed' && !approved) || undefined,
    minGenMw: row.min_gen_mw,
    minGenCostPerHour: row.min_gen_usd_per_hour,
    steps: stepsIn(offers, row, row.min_gen_mw, unit.upperMw),
    startUp: startUpsIn(offers, row),
    regulationMw: row.regulation_mw,
    ...ancillaryPricesIn(row),
  };
}

function isStanding(row: Partial<RowIn<'offers'>>): boolean {
  return !isTimed(row) && row.market === 'both';
}

function checkStandingOffers({ offers, generators }: Sheets): void {
  const first = new Map<string, number>();
  for (const { row, generator } of offers.rows.filter(isStanding)) {
    const earlier = first.get(generator);
    if (earlier === undefined) first.set(generator, row);
    else {
      const message = `Row ${earlier} is already the standing offer of ${quote(generator)}.`;
      offers.report({ row, column: 'generator' }, message, 'Remove one, or give it a market or hours.');
    }
  }
  if (offers.state === 'unreadable') return;
  const offered = new Set(
    offers.allRows.filter((row) => !isTimed(row) && (row.market ?? 'both') === 'both').map((row) => row.generator),
  );
  for (const { row, generator } of generators.allRows) {
    if (generator === undefined || offered.has(generator)) continue;
    const remedy = 'Add a row for it to offers.csv, with no hours and no market.';
    generators.report({ row, column: 'generator' }, `${quote(generator)} has no standing offer.`, remedy);
  }
}

export function readOffers(sheets: Sheets, hours: Hours): { standing: Map<string, Offer>; timed: TimedOffer[] } {
  const { offers, generators, reservoirs } = sheets;
  offers.checkKnown('generator', generators.ids('generator'), 'generator');
  checkStandingOffers(sheets);
  const stored = reservoirs.ids('generator');
  const units = new Map(
    generators.rows.map((row) => [
      row.generator,
      { upperMw: row.upper_mw, stores: stored?.has(row.generator) ?? false },
    ]),
  );
  const standing = new Map<string, Offer>();
  const read = (row: RowIn<'offers'>): Offer =>
    offerIn(sheets, row, units.get(row.generator) ?? ANY_UNIT, standing.get(row.generator));
  for (const row of offers.rows.filter(isStanding)) standing.set(row.generator, read(row));
  const timed: TimedOffer[] = [];
  const placed: Placed[] = [];
  for (const row of offers.rows.filter((candidate) => !isStanding(candidate))) {
    const { generator, market } = row;
    const offer = read(row);
    for (const span of hours.spansOf(offers, row)) {
      timed.push({ ...span, generator, market, offer });
      placed.push({ ...span, row: row.row, id: generator, market });
    }
  }
  checkOverlaps(offers, placed);
  return { standing, timed };
}
