import type { Requirement, System, Zone } from '../../market/case/system.js';
import { newYorkRequirements, SHORTAGE_CURVES, withLongIslandPaidAsSeny } from '../new-york-reserves.js';
import type { CaseFile } from './case-file.js';
import { demandCurveIn } from './curves.js';
import { zoneIds } from './read-network.js';
import type { Sheets } from './tables/index.js';

export function readReserves(
  sheets: Sheets,
  preset: CaseFile['reserves'],
  zones: Zone[],
): Pick<System, 'requirements' | 'zones'> {
  const { requirements: sheet } = sheets;
  sheet.checkUnique('requirement');
  sheet.checkKnown('zones', zoneIds(sheets), 'zone');
  const own = sheet.rows.map((row): Requirement => {
    const curve = demandCurveIn(sheet, row);
    const demandCurve = curve.length > 0 ? curve : SHORTAGE_CURVES[row.product];
    return { id: row.requirement, product: row.product, zones: row.zones, mw: row.mw, demandCurve };
  });
  if (preset === 'none') return { requirements: own, zones };
  if (sheets.zones.whole && zones.some(({ letter }) => !letter)) {
    const message = '"reserves: new-york" finds its regions by letter, and a zone has none.';
    sheets.zones.report({ column: 'letter' }, message, 'Give every zone a letter from A to K in this file.');
  }
  const byId = new Map([...newYorkRequirements(zones), ...own].map((requirement) => [requirement.id, requirement]));
  return { requirements: [...byId.values()], zones: withLongIslandPaidAsSeny(zones) };
}
