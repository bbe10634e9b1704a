import { afterEach, expect, test } from 'vitest';
import { SolverThreads } from '../../../infra/threads/pool.js';

const threads = new SolverThreads(2, new URL('./troubled-thread.mjs', import.meta.url));
const run = (input: string, watchdogSeconds = 60, signal = new AbortController().signal) =>
  threads.run({ store: '', step: 'rtdPass', input }, { signal, watchdogSeconds });
afterEach(() => threads.close());

test('passes in turn share a thread, and many at once use no more threads than there are slots', async () => {
  expect(await run('small')).toBe(await run('small'));
  expect(new Set(await Promise.all(Array.from({ length: 9 }, () => run('small')))).size).toBe(2);
});

test('a thread is replaced after a large solve', async () => {
  expect(await run('large')).not.toBe(await run('small'));
});

test('an error keeps its name, and a crash costs only its own step', async () => {
  await expect(run('RangeError')).rejects.toMatchObject({ name: 'RangeError', message: 'no solution' });
  await expect(run('crash')).rejects.toThrow('exited');
  expect(await run('small')).toBeTypeOf('number');
});

test("a silent neighbour leaves its thread in use, and an error of the step's own does not", async () => {
  const first = await run('small');
  await expect(run('NeighbourError')).rejects.toThrow();
  expect(await run('small')).toBe(first);
  await expect(run('RangeError')).rejects.toThrow();
  expect(await run('small')).not.toBe(first);
});

test('RTC and RTD each keep to a thread of their own', async () => {
  const limits = { signal: new AbortController().signal, watchdogSeconds: 60 };
  const rtc = () => threads.run({ store: '', step: 'rtc', input: 'small' }, limits);
  const together = await Promise.all([rtc(), run('small')]);
  expect(together[0]).not.toBe(together[1]);
  expect([await rtc(), await run('small'), await rtc()]).toEqual([...together, together[0]]);
});

test('the watchdog ends stuck steps and frees their slots', async () => {
  const outcomes = await Promise.allSettled([run('hang', 0.5), run('hang', 0.5), run('small')]);
  const stuck = { reason: { name: 'StuckStepError' } };
  expect(outcomes).toMatchObject([stuck, stuck, { status: 'fulfilled' }]);
});

test('a step that is cancelled is ended', async () => {
  await expect(run('hang', 60, AbortSignal.timeout(300))).rejects.toMatchObject({ name: 'TimeoutError' });
});
