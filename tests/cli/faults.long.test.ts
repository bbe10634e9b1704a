import { expect, test } from 'vitest';
import { FAULTS, troubledDay } from '../support/fault-suite.js';
import { THREE_BUS, undisturbed } from '../support/runs.js';
import { NO_S3_SERVER } from '../support/s3-server.js';

// bench/faults.sh sets these for the long form.
const { FAULT_COUNT = FAULTS.length, FAULT_SEED = 8, FAULT_FLAGS = '--batch' } = process.env;
const count = Number(FAULT_COUNT);

test.skipIf(NO_S3_SERVER)(
  `a day with ${count} faults gives the bytes of an undisturbed one`,
  { timeout: 600_000 + count * 60_000 },
  async () => {
    const flags = FAULT_FLAGS.split(' ').filter(Boolean);
    const day = await troubledDay(THREE_BUS, { seed: Number(FAULT_SEED), count, flags, watchdogSeconds: 10 });
    const errors = day.attempts.flatMap(({ error }) => error?.type ?? []);
    const tally = (names: string[]) =>
      [...new Set(names)].map((name) => `${names.filter((n) => n === name).length} ${name}`).join(', ');
    console.log(`Faults: ${tally(day.struck)}\nFailed attempts in the journal: ${tally(errors)}`);

    expect(new Set(day.struck)).toEqual(new Set(FAULTS));
    expect(day.unspent).toBe(0);
    expect(errors).toContain('RuntimeError');
    expect(new Set(day.attempts.map(({ worker }) => worker)).size).toBeGreaterThanOrEqual(2);
    expect(day.fallbacks).toEqual([]);
    const { files } = await undisturbed();
    expect(day.files).toEqual(files);
    expect(day.exportedElsewhere).toEqual(files);
  },
);
