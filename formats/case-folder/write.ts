import { stringify } from 'yaml';
import type { Case } from '../../market/case/case.js';
import { settingsSchema } from '../../market/case/settings.js';
import { billingFiles } from '../billing/write-billing.js';
import { writeNewFolder } from '../empty-folder.js';
import { tableText } from '../table/write-table.js';
import { CASE_FILE } from './case-file.js';
import { TABLES, type TableName } from './tables/index.js';
import { systemRows } from './write-system.js';
import { seriesFiles, timelineRows } from './write-timeline.js';

/** Only the values that differ from the defaults. */
function changed(values: object, defaults: object): object | undefined {
  const entries = Object.entries(values).flatMap(([key, value]) => {
    const usual = defaults[key as keyof object] as unknown;
    const kept =
      value && typeof value === 'object' ? changed(value, usual as object) : value === usual ? undefined : value;
    return kept === undefined ? [] : [[key, kept]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function filesOf(kase: Case): Map<string, string> {
  const { name, settings, system, timeline } = kase;
  const head = { name, referenceBus: system.referenceBus, baseMva: system.baseMva };
  const files = new Map([[CASE_FILE, stringify({ ...head, ...changed(settings, settingsSchema.parse({})) })]]);
  for (const [table, rows] of Object.entries({ ...systemRows(system), ...timelineRows(kase) })) {
    const definition = TABLES[table as TableName];
    if (rows.length > 0) files.set(definition.file, tableText(definition, rows));
  }
  return new Map([...files, ...seriesFiles(timeline.series), ...billingFiles(kase.billing)]);
}

/** Writes a case folder that `readCase` reads back as the same case. `dir` must be new or empty. */
export async function writeCase(kase: Case, dir: string): Promise<void> {
  await writeNewFolder(dir, filesOf(kase));
}
