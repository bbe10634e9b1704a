import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { readCase } from '../formats/case-folder/read-case.js';
import { ENGINE_VERSION } from '../market/engine-version.js';
import { busyCase, runForAudit } from './market/audit/support.js';
import { borderDay } from './support/border-day.js';

// These hashes only detect change. Stored steps are reused by ENGINE_VERSION, so a changed result needs a new version.
const PINNED = {
  version: 5,
  hashes: {
    'three-bus': '6c540aae20414c6e',
    border: 'c6c10a16aaa19d5d',
    'busy 2001': '7a2ae5a0ba5bab30',
    'busy 2003': '7c22c8008b69fc07',
    'busy 2013': '4d903a1156a91903',
    'busy 2018': '45eb5f5bf9fb3e32',
    'New York': '938edd0cbe92669d',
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
