import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { localStore } from '../../infra/store/local.js';
import { RECORD_VERSION } from '../../record/documents.js';
import { exported, Workspace } from '../support/cli.js';
import { fixture } from '../support/fixtures.js';
import { iso, lbmpAt } from '../support/runs.js';

const recordings = readdirSync('tests/fixtures/stored-runs');

test('every record format has a stored run', () => {
  const formats = Array.from({ length: RECORD_VERSION }, (_, k) => `format-${k + 1}`);
  expect(new Set(recordings.map((file) => file.split('.')[0]))).toEqual(new Set(formats));
});

test.each(recordings)('the three-bus day in %s is read with no Temporal server', async (file) => {
  const workspace = new Workspace({ TEMPORAL_ADDRESS: undefined, LBMP_TEMPORAL_BIN: 'none' });
  const store = localStore(workspace.path('.lbmp/store'));
  for (const [key, text] of Object.entries<string>(fixture(`stored-runs/${file}`))) {
    await store.put(key, key.endsWith('.gz') ? gzipSync(text) : Buffer.from(text));
  }
  expect(await workspace.json('status', 'day')).toMatchObject({
    state: 'completed',
    amendments: [{ kind: 'send' }, { kind: 'fix', from: iso('17:40') }],
    days: [{ intervals: 289, dayAheadCost: 267_600, ledgerImbalanceCents: 0 }],
  });
  expect((await workspace.json('history', 'day', '23:03')).flags).toContain('rtd-cam');
  const { rows } = exported((await workspace.json('export', 'day')).out);
  expect(lbmpAt(rows('prices-rt.csv'), 'North', iso('17:35'))).toBe(55);
  // It was a live run, and its wait for repair made this interval late.
  const corrected = { start: iso('17:40'), zone: 'CITY', corrected_lbmp: '90' };
  expect(rows('price-corrections.csv')).toContainEqual(expect.objectContaining(corrected));
  expect(await workspace.json('explain', 'day', '17:35', 'North')).toMatchObject({ lbmp: 55 });
});
