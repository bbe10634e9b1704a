import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Workspace } from '../support/cli.js';
import { TRIANGLE } from '../support/matpower.js';
import { pglibCase, thermal } from '../support/pglib-uc.js';

function holding(name, text) {
  const workspace = new Workspace();
  writeFileSync(workspace.path(name), text);
  return workspace;
}

it('prices a MATPOWER file, with and without its switches', async () => {
  const workspace = holding('triangle.m', TRIANGLE);
  expect(await workspace.json('price', 'triangle.m')).toMatchObject({
    cost: 90 * 10 + 60 * 30,
    feasible: true,
    buses: [10, 30, 50].map((lbmp, k) => ({ id: k + 1, lbmp, energy: 10, losses: 0, congestion: lbmp - 10 })),
  });
  const tight = holding('triangle.m', TRIANGLE.replace('80 0 160', '80 0 140'));
  const { feasible, lossesMw, warnings } = await tight.json('price', 'triangle.m', '--n-1', '--losses');
  expect([feasible, lossesMw > 1]).toEqual([false, true]);
  expect(warnings).toContainEqual(expect.stringMatching(/MW over the limit of branch 1-3/));
});

it('commits a PGLib-UC file', async () => {
  const workspace = holding('day.json', JSON.stringify(pglibCase([50, 60], { unit: thermal({ noLoad: 100 }) })));
  expect(await workspace.json('commit', 'day.json', '--gap', '0')).toMatchObject({
    cost: 1300,
    bound: 1300,
    gap: expect.closeTo(0, 6),
  });
  expect((await workspace.lbmp('commit', 'day.json', '--gap', 'small')).code).toBe(2);
});

it('imports a case that passes its check, and will not write over it', async () => {
  const workspace = holding('triangle.m', TRIANGLE);
  expect((await workspace.lbmp('import', 'triangle.m')).stdout).toMatch(/Wrote triangle: 3 buses[\s\S]*Assumed/);
  expect(await workspace.json('check', 'triangle')).toMatchObject({ buses: 3, generators: 2 });
  expect(await workspace.lbmp('import', 'triangle.m')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/already holds files/),
  });
});
