import { join } from 'node:path';
import { type Outcome, UsageError } from '../../cli/command.js';
import type { StoreOptions } from '../../cli/options.js';
import { commandLine, count, dollars, paragraphs, printable, shortPath, table } from '../../cli/text/format.js';
import { type CorrectionFiles, readCorrections } from '../../formats/billing/read-corrections.js';
import { ensure, sortedBy } from '../../market/settlement/ledger/ledger.js';
import type { Corrections } from '../../market/settlement/positions/corrections.js';
import {
  compareVersions,
  type PeriodDifferences,
  writeDifferences,
  writeSettlementFiles,
} from '../../record/settlement/files.js';
import {
  correctedDay,
  latestVersionNumber,
  publishVersion,
  readVersion,
  rebill,
} from '../../record/settlement/versions.js';
import { findRun, makeOutFolder } from '../find.js';
import { defaultOut } from '../registry.js';

interface RebillOptions extends StoreOptions, CorrectionFiles {
  reason?: string;
  out?: string;
}

function reasonFor({ meters, prices, faults }: Corrections): string {
  const kinds = [
    meters.length > 0 && count(meters.length, 'corrected meter reading'),
    prices.length > 0 && count(prices.length, 'corrected price'),
    faults.length > 0 && count(faults.length, 'changed finding of fault', 'changed findings of fault'),
  ];
  return kinds.filter(Boolean).join(', ');
}

function byAccount(periods: PeriodDifferences[]): { account: string; lines: number; differenceCents: number }[] {
  const accounts = new Map<string, ReturnType<typeof byAccount>[number]>();
  for (const { account, before, after } of periods.flatMap(({ lines }) => lines)) {
    const total = ensure(accounts, account, () => ({ account, lines: 0, differenceCents: 0 }));
    total.lines++;
    total.differenceCents += after.cents - before.cents;
  }
  return sortedBy(accounts.values(), ({ account }) => account).sort(
    (a, b) => Math.abs(b.differenceCents) - Math.abs(a.differenceCents),
  );
}

export async function rebillRun(run: string, options: RebillOptions): Promise<Outcome> {
  if ([options.meters, options.prices, options.faults].every((file) => file === undefined)) {
    throw new UsageError('There is nothing to correct. Give --meters, --prices or --faults.');
  }
  const record = await findRun(run, options);
  if ((await record.closedDates()).length < (await record.manifest()).days.length) {
    throw new UsageError(`Run ${run} has not settled all its days. Finish it first: ${commandLine(`resume ${run}`)}`);
  }
  const latest = await readVersion(record, await latestVersionNumber(record));
  const dates = latest.days.map(({ date }) => date);
  const corrections = await readCorrections(options, {
    dates,
    day: (date) => correctedDay(record, date, latest.corrections),
  });
  const version = await rebill(record, latest, corrections, options.reason ?? reasonFor(corrections));
  const periods = await compareVersions(record, latest, version);
  if (periods.length === 0) {
    const text = `These corrections change no amount, so version ${latest.number} of run ${run} stands.`;
    return { json: { run, version: latest.number, accounts: [] }, text };
  }

  const out = makeOutFolder(options.out ?? join(defaultOut(run), `settlement-${version.number}`));
  if (!(await publishVersion(record, version))) {
    throw new Error(`Another rebilling has just made version ${version.number}. Run this again to build on it.`);
  }
  const files = [await writeDifferences(periods, out), ...(await writeSettlementFiles(record, version, out))];
  const accounts = byAccount(periods);
  const rows = accounts.map(({ account, lines, differenceCents }) => [
    account,
    String(lines),
    dollars(differenceCents / 100, 2),
  ]);
  const text = paragraphs(
    `Settlement version ${version.number} of run ${run}: ${version.reason}`,
    `Differences from version ${latest.number}, which stays\n${table('lrr', [['Account', 'Lines', 'Paid to it'], ...rows])}`,
    `Wrote to ${shortPath(out)}: ${files.join(', ')}`,
  );
  return {
    json: { run, version: version.number, reason: version.reason, accounts, out, files },
    text: printable(text),
  };
}
