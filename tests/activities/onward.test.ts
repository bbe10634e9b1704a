import { expect, test } from 'vitest';
import { withOnwardPasses } from '../../activities/onward.js';

async function passesOf(trouble = {}) {
  const seen = [];
  const attempt = async ({ pass, passes }) => {
    seen.push([pass, passes]);
    if (trouble.fails === pass) throw new Error(`${pass} crashed`);
    return { ref: `${pass} result`, needsRelief: trouble.needsRelief === pass };
  };
  const { ref, later } = await withOnwardPasses(attempt, { pass: 'physical', passes: {} }, ['hybrid', 'pricing']);
  return { seen, refs: [ref, ...later.map((output) => output.ref)] };
}

test('each pass of a batch is given those before it', async () => {
  expect(await passesOf()).toEqual({
    refs: ['physical result', 'hybrid result', 'pricing result'],
    seen: [
      ['physical', {}],
      ['hybrid', { physical: 'physical result' }],
      ['pricing', { physical: 'physical result', hybrid: 'hybrid result' }],
    ],
  });
});

test('a need for relief goes back to the workflow before any later pass', async () => {
  expect(await passesOf({ needsRelief: 'physical' })).toEqual({ refs: ['physical result'], seen: [['physical', {}]] });
});

test('a later pass that fails is left to the workflow, and the first fails the activity', async () => {
  expect((await passesOf({ fails: 'pricing' })).refs).toEqual(['physical result', 'hybrid result']);
  await expect(passesOf({ fails: 'physical' })).rejects.toThrow('physical crashed');
});
