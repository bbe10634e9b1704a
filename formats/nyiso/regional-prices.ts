import { z } from 'zod';
import type { InputProblem } from '../input-error.js';
import { fold } from '../suggest.js';
import type { Row, Sheet } from '../table/index.js';
import { SERVICES, ZONES } from './columns.js';
import { type Posting, sheetOf } from './postings.js';
import { type PLACE, STAMP } from './stamps.js';

// Until 2016, an ancillary price file had one row for each time, and columns for each reserve region.

const RESERVES = [SERVICES.spinning, SERVICES.nonSynchronized, SERVICES.thirtyMinute];
const REGULATION = 'Regulation ($/MWHr)';

export function isByRegion({ text }: Posting): boolean {
  return fold(text.slice(0, 2000)).includes('east10minspinning');
}

/** The narrowest first. Only the last files of this layout have SENY. */
function regionsOf(letter: string): string[] {
  return letter < 'F' ? ['West'] : letter === 'F' ? ['East'] : ['SENY', 'East'];
}

/** The file's rows in today's layout, one for each zone. */
export function regionalRows(
  posting: Posting,
  problems: InputProblem[],
): { sheet: Pick<Sheet, 'report'>; rows: Row<typeof STAMP & typeof PLACE>[] } {
  const statewide = fold(posting.text.slice(0, 2000)).includes('nycaregulationcapacity');
  const needed = ['East', 'West'].flatMap((region) =>
    [...RESERVES, ...(statewide ? [] : [REGULATION])].map((name) => `${region} ${name}`),
  );
  const figures = Object.fromEntries([
    ...[...needed, ...(statewide ? [SERVICES.regulation] : [])].map((name) => [name, z.number()]),
    ...RESERVES.map((name) => [`SENY ${name}`, z.number().optional()]),
  ]);
  const sheet = sheetOf(posting, { ...STAMP, ...(figures as object) }, problems);
  const rows = sheet.rows.flatMap((row) => {
    const cells: Record<string, unknown> = row;
    return ZONES.map(({ name, letter, ptid }) => {
      const price = (column: string): unknown =>
        regionsOf(letter)
          .map((region) => cells[`${region} ${column}`])
          .find((value) => value !== undefined);
      const prices = Object.fromEntries(RESERVES.map((column) => [column, price(column)]));
      const regulation = statewide ? cells[SERVICES.regulation] : price(REGULATION);
      return { ...row, ...prices, [SERVICES.regulation]: regulation, Name: name, PTID: ptid };
    });
  });
  return { sheet, rows };
}
