import { join } from 'node:path';
import { type CorrectionFiles, readCorrections } from '../../formats/billing/read-corrections.js';
import { operation, option } from '../../formats/wording.js';
import type { Conditions } from '../../market/case/conditions.js';
import { ensure, sortedBy } from '../../market/settlement/ledger/ledger.js';
import { type Corrections, joined } from '../../market/settlement/positions/corrections.js';
import type { RunRecord } from '../../record/run-record.js';
import { screeningConditions } from '../../record/screen-readings.js';
import {
  compareVersions,
  type PeriodDifferences,
  writeDifferences,
  writeSettlementFiles,
} from '../../record/settlement/files.js';
import { heldCorrections, holdCorrections } from '../../record/settlement/held-corrections.js';
import {
  correctedDay,
  latestVersionNumber,
  publishVersion,
  readVersion,
  rebill,
} from '../../record/settlement/versions.js';
import { UsageError } from '../errors.js';
import { makeOutFolder } from '../find.js';
import { defaultOut } from '../registry.js';
import { count } from '../words.js';

export interface RebillOptions extends CorrectionFiles {
  /** What the invoices say of the change. By default, the kinds of correction. */
  reason?: string;
  /** Takes readings and prices that would be questioned as too large to be true. */
  unscreened?: boolean;
  out?: string;
}

/** When the corrections change no amount, `accounts` is empty and `version` is the one that stands. They count in the next. */
export interface Rebilling {
  version: number;
  reason?: string;
  /** The largest difference first. Positive is paid to the account. */
  accounts: { account: string; lines: number; differenceCents: number }[];
  out?: string;
  files?: string[];
}

function reasonFor({ meters, prices, faults }: Corrections): string {
  const kinds = [
    meters.length > 0 && count(meters.length, 'corrected meter reading'),
    prices.length > 0 && count(prices.length, 'corrected price'),
    faults.length > 0 && count(faults.length, 'changed finding of fault', 'changed findings of fault'),
  ];
  return kinds.filter(Boolean).join(', ');
}

function byAccount(periods: PeriodDifferences[]): Rebilling['accounts'] {
  const accounts = new Map<string, Rebilling['accounts'][number]>();
  for (const { account, before, after } of periods.flatMap(({ lines }) => lines)) {
    const total = ensure(accounts, account, () => ({ account, lines: 0, differenceCents: 0 }));
    total.lines++;
    total.differenceCents += after.cents - before.cents;
  }
  return sortedBy(accounts.values(), ({ account }) => account).sort(
    (a, b) => Math.abs(b.differenceCents) - Math.abs(a.differenceCents),
  );
}

/** Settles a run again with corrections, as a new version, and writes its files. Nothing is solved again. */
export async function rebillRun(record: RunRecord, options: RebillOptions): Promise<Rebilling> {
  const run = record.id;
  if ([options.meters, options.prices, options.faults].every((file) => file === undefined)) {
    throw new UsageError(
      `There is nothing to correct. Give ${option('meters')}, ${option('prices')} or ${option('faults')}.`,
    );
  }
  if ((await record.closedDates()).length < (await record.manifest()).days.length) {
    throw new UsageError(`Run ${run} has not settled all its days. Finish it first: ${operation('resume', run)}`);
  }
  const latest = await readVersion(record, await latestVersionNumber(record));
  const dates = latest.days.map(({ date }) => date);
  const conditions = async (date: string): Promise<Conditions> =>
    screeningConditions(record.artifacts, (await record.plan(date)).inputs);
  const given = await readCorrections(options, {
    dates,
    day: (date) => correctedDay(record, date, []),
    conditions: options.unscreened ? undefined : conditions,
  });
  const held = await heldCorrections(record);
  const corrections = joined([...held.slice(latest.held ?? 0), given]);
  const rebilled = await rebill(record, latest, corrections, options.reason ?? reasonFor(corrections));
  const version = { ...rebilled, held: held.length || undefined };
  const periods = await compareVersions(record, latest, version);
  if (periods.length === 0) {
    if (!(await holdCorrections(record, given, held.length)))
      throw new Error('Another rebilling has just stored its corrections. Run this again to build on them.');
    return { version: latest.number, accounts: [] };
  }

  const out = makeOutFolder(options.out ?? join(defaultOut(run), `settlement-${version.number}`));
  if (!(await publishVersion(record, version))) {
    throw new Error(`Another rebilling has just made version ${version.number}. Run this again to build on it.`);
  }
  const files = [await writeDifferences(periods, out), ...(await writeSettlementFiles(record, version, out))];
  return { version: version.number, reason: version.reason, accounts: byAccount(periods), out, files };
}
