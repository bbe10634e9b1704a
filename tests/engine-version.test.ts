import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { readCase } from '../formats/case-folder/read-case.js';
import { ENGINE_VERSION } from '../market/engine-version.js';
import { busyCase, runForAudit } from './market/audit/support.js';
import { borderDay } from './support/border-day.js';

// These hashes only detect change. Stored steps are reused by ENGINE_VERSION, so a changed result needs a new version.
const PINNED = {
  version: 4,
  hashes: {
    'three-bus': 'ffe7cc76f0a3fefa',
    border: '14451b551dd1b86b',
    'busy 2001': '92d9c1ef9a5c2f6c',
    'busy 2003': 'abb8af93ef22ef5b',
    'busy 2013': 'ab7440298eadcf18',
    'busy 2018': 'a86aaf3fda5bd9a0',
    'New York': 'ca03dda8884a845c',
  },
};

const RUNS = {
  'three-bus': async () => runForAudit(await readCase('examples/three-bus')),
  border: () => runForAudit(borderDay()),
  'busy 2001': () => runForAudit(busyCase('2001'), { hours: 3 }),
  'busy 2003': () => runForAudit(busyCase('2003'), { hours: 3 }),
  'busy 2013': () => runForAudit(busyCase('2013')),
  'busy 2018': () => runForAudit(busyCase('2018'), { hours: 3 }),
  'New York': async () => runForAudit(await readCase('examples/new-york', ['dayAhead.lookAheadHours=4']), { hours: 1 }),
};

test.each(Object.keys(RUNS))('%s gives the results that are pinned to this engine version', async (name) => {
  const [{ dayAhead, intervals, settlement }] = (await RUNS[name]()).refs;
  const results = [dayAhead.result, ...intervals.flatMap(({ rtc, result }) => [rtc, result]), settlement];
  const hash = createHash('sha256').update(results.join()).digest('hex').slice(0, 16);
  expect(
    { version: ENGINE_VERSION, hash },
    'If the change is meant, raise ENGINE_VERSION and pin the new version with its hashes',
  ).toEqual({ version: PINNED.version, hash: PINNED.hashes[name] });
});
