import { test } from 'vitest';
import { expectToClearRightly, runNewYork, THREE_DAYS_MS } from '../support/new-york-days.js';

// The editions are split between two files, so that two workers share them.

test.each(['2001', '2003'])(
  'three days of New York pass the audit under %s',
  { timeout: THREE_DAYS_MS },
  async (tariff) => expectToClearRightly(await runNewYork(tariff)),
);
