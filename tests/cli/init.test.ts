import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Workspace } from '../support/cli.js';

test('init makes a valid case, and never writes over one that has been edited', async () => {
  const workspace = new Workspace();
  expect((await workspace.lbmp('init')).stdout).toContain('lbmp run my-case');
  expect((await workspace.lbmp('check', 'my-case')).stdout).toContain('3 buses');
  const buses = workspace.path('my-case', 'buses.csv');
  writeFileSync(buses, 'mine');
  expect(await workspace.lbmp('init')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('already holds files'),
  });
  expect(readFileSync(buses, 'utf8')).toBe('mine');
});
