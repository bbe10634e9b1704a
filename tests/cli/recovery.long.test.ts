import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { artifactKey } from '../../record/artifacts.js';
import { exported, freshId, Workspace } from '../support/cli.js';
import {
  DAY,
  iso,
  recordIn,
  refused,
  solverFaults,
  threeBus,
  undisturbed,
  untilPosted,
  writeFile,
} from '../support/runs.js';

const METERS = 'real-time/metered-output-mw.csv';
/** The turbine's true output in those ten minutes is 90 MW. */
const readings = (mw: number) => ['time,Turbine', `${DAY} 17:35,90`, `${DAY} 17:40,${mw}`];

describe('one batch day on its own server, through one mishap after another', () => {
  const workspace = new Workspace({ TEMPORAL_ADDRESS: undefined });
  const faults = solverFaults(workspace.path('faults'));
  const id = freshId();
  const stored = (key: string) => workspace.path('.lbmp/store', key);
  const rot = (...keys: string[]) => keys.map((key) => writeFileSync(stored(key), 'rot'));
  const day = async () => (await recordIn(workspace, id)).day(DAY);
  const namesOf = ({ events }) => events.map(({ error, name }) => error?.type ?? name);

  test('a step that keeps failing leaves its model, climbs the ladder and waits', async () => {
    faults.add('crash', 'crash', 'crash', 'crash', 'crash', 'exit');
    const kase = threeBus(workspace, { [METERS]: readings(90_000) });
    const waiting = await workspace.start(['run', kase, '--batch', '--id', id], faults.env).ended;
    expect(waiting).toMatchObject({ code: 3, stdout: expect.stringContaining(`lbmp resume ${id}`) });
    const { events } = (await day()).dayAhead;
    expect(events.map(({ fallback }) => fallback)).toEqual([
      ...[undefined, undefined, undefined],
      ...['no presolve, another seed', 'primal simplex, no scaling', 'interior point'],
    ]);
    expect(events[5].error.message).toContain('exited');
    expect(readFileSync(stored(events[2].model), 'utf8')).toMatch(/^NAME.*ROWS.*COLUMNS.*ENDATA/s);
  });

  test('once resumed a rung succeeds, and Ctrl-C stops it cleanly', async () => {
    faults.add('crash', 'crash', 'crash');
    const resumed = workspace.start(['resume', id], faults.env);
    await untilPosted(workspace, id, 30);
    resumed.child.kill('SIGINT');
    expect(await resumed.ended).toMatchObject({ code: 130, stdout: expect.stringContaining(`lbmp resume ${id}`) });
  });

  test('it goes on after SIGKILL, and cancel ends it', async () => {
    const killed = workspace.start(['resume', id]);
    await untilPosted(workspace, id, 70);
    killed.child.kill('SIGKILL');
    await killed.ended;
    const days = [{ fallbacks: [{ step: '1A', rung: 'no presolve, another seed' }] }];
    expect(await workspace.json('status', id)).toMatchObject({ state: 'stopped', days });

    const cancelled = workspace.start(['resume', id]);
    await untilPosted(workspace, id, (await day()).rtd.length + 1);
    await workspace.json('cancel', id);
    expect(await cancelled.ended).toMatchObject({ code: 1, stdout: expect.stringContaining('cancelled') });
  });

  test('two commands at once take it past a damaged manifest and journal, to a reading in kW', async () => {
    const { journal } = await recordIn(workspace, id);
    const { key } = (await journal.marks(DAY)).filter(
      ({ stage, outcome }) => stage === 'rtd' && outcome === 'posted',
    )[60];
    rot(`manifests/${id}.json`, key);
    const both = await Promise.all([workspace.lbmp('resume', id), workspace.lbmp('resume', id)]);
    expect(both).toMatchObject([{ code: 3 }, { code: 3 }]);
    expect(both[0].stdout).toContain(`waiting for repair at ${iso('17:40')}`);
    expect(both[0].stdout).toMatch(/may differ from an undisturbed run.*meter of Turbine reads 90000 MW.*lbmp fix/s);
    expect(JSON.parse(readFileSync(stored(`manifests/${id}.json`), 'utf8'))).toMatchObject({ run: id });
    expect(await workspace.lbmp('fix', id)).toMatchObject(refused('90000 MW'));
  });

  test('a correction takes it on from there, past damaged results and inputs, to the undisturbed bytes', async () => {
    const { rtd, dayAhead } = await day();
    const last = rtd.findLast(({ posted }) => posted);
    const { hours } = await (await recordIn(workspace, id)).artifacts.get('day-inputs', dayAhead.inputs);
    // The next interval needs the state, which needs the pass before it. The bill needs the interval.
    rot(...[last.posted.state, last.passes.physical, rtd[5].posted.interval, hours[23].timeline].map(artifactKey));
    rmSync(stored(artifactKey(dayAhead.posted.ref)));
    writeFile(workspace.path('case', METERS), readings(90));
    const fixing = workspace.start(['fix', id, '--json']);
    // This gap is found only when the day is closed.
    await untilPosted(workspace, id, 230);
    const { journal } = await recordIn(workspace, id);
    rot((await journal.marks(DAY, { stage: 'rtc', at: Date.parse(iso('18:30')) / 1000 }))[0].key);
    const { out } = JSON.parse((await fixing.ended).stdout);
    expect(exported(out).files).toEqual((await undisturbed()).files);

    expect((await workspace.json('status', id)).amendments).toMatchObject([{ kind: 'fix', from: iso('17:40') }]);
    const after = await day();
    expect(namesOf(after.rtd[6])).toEqual(['physical', 'hybrid', 'pricing']);
    expect(namesOf(after.rtd[211])).toEqual(['physical', 'hybrid', 'pricing']);
    expect(namesOf(after.rtd[212])[0]).toBe('BadDataError');
    expect(after.rtc.filter(({ rtc }) => rtc)).toHaveLength(96);
    const names = [...after.rtc, ...after.rtd, after.settlement].flatMap(namesOf);
    expect(names.filter((name) => name === 'Rebuilt').length).toBeGreaterThanOrEqual(3);
  });

  test('export rebuilds a damaged result, index and monthly bill, and refuses a day that it cannot make whole', async () => {
    const version = `runs/${id}/settlements/1.json`;
    const [{ bill }] = JSON.parse(readFileSync(stored(version), 'utf8')).months;
    const { rtd } = await day();
    rot(artifactKey(rtd[100].posted.interval), artifactKey(bill), version, `runs/${id}/index/${DAY}.json.gz`);
    expect(exported((await workspace.json('export', id, '--out', 'again')).out).files).toEqual(
      (await undisturbed()).files,
    );

    const { journal } = await recordIn(workspace, id);
    rot(...(await journal.marks(DAY, { stage: 'rtd', at: rtd[287].start })).map(({ key }) => key));
    const { code, stderr } = await workspace.lbmp('export', id, '--out', 'never');
    expect({ code, stderr }).toMatchObject({ code: 1, stderr: expect.stringContaining("so is that day's journal") });
  });
});
