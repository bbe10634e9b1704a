import { expect, onTestFinished, test } from 'vitest';
import { freshId, Workspace } from '../support/cli.js';
import { threeBus } from '../support/runs.js';
import { BUCKET, NO_S3_SERVER, startS3Server } from '../support/s3-server.js';

test.skipIf(NO_S3_SERVER)('a study spreads over two workers on S3 and shares the steps that are alike', async () => {
  const s3 = await startS3Server();
  onTestFinished(s3.stop);
  const workspace = new Workspace(s3.env);
  const [id, queue] = [freshId('study'), freshId('queue')];
  for (const _ of [1, 2]) workspace.start(['worker', '--queue', queue, '--log-level', 'error']);
  const kase = threeBus(workspace);
  const flags = ['--batch', '--id', id, '--queue', queue, '--store', `s3://${BUCKET}/study`];
  const { code, stdout } = await workspace.lbmp('run', kase, '--vary', 'realTime.gap=0.002,0.001', ...flags);
  expect(code).toBe(0);
  expect(stdout).toMatch(/\.1 +realTime\.gap=0\.002 +\$267,600 +\$267,600 +\$0[\s\S]*\.2 +realTime\.gap=0\.001/);

  const [one, two] = await Promise.all(
    [1, 2].map(async (n) => (await workspace.json('history', `${id}.${n}`)).workflows),
  );
  expect(two[0].activities.map(({ ref }) => ref)).toEqual(one[0].activities.map(({ ref }) => ref));
  expect(new Set([...one, ...two].flatMap(({ activities }) => activities.map(({ worker }) => worker))).size).toBe(2);
});
