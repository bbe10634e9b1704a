import { ApplicationFailure } from '@temporalio/common';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { recordedRun } from './recorded-run.js';

const at = (iso: string) => Date.parse(iso) / 1000;
const patiently = { timeout: 60_000, interval: 10 };

describe('two ordinary days', () => {
  let run: Awaited<ReturnType<typeof recordedRun>>;
  beforeAll(async () => {
    const begun = new Set<string>();
    run = await recordedRun({
      date: '2020-07-10',
      lastDate: '2020-07-11',
      plan: { ampPostings: [at('2020-07-10T12:00-04:00'), at('2020-07-10T23:45-04:00')] },
      // Each of these can end only once other work has begun, so a run that took them in turn would never finish.
      async before(label) {
        begun.add(label);
        if (label === 'RTC 10 08:15-04:00') await vi.waitUntil(() => begun.has('pricing 10 08:10-04:00'), patiently);
        if (label === 'pricing 10 09:00-04:00') await vi.waitUntil(() => begun.has('RTC 10 09:15-04:00'), patiently);
        if (label === '1A 11') await vi.waitUntil(() => begun.has('pricing 10 19:55-04:00'), patiently);
      },
    });
  });

  test('each has 96 RTC runs and 288 intervals, billed in order', () => {
    expect(run.endings).toEqual([{ state: 'completed' }]);
    for (const day of ['10', '11']) {
      expect(run.labels(`RTC ${day}`)).toHaveLength(96);
      expect(run.labels(`pricing ${day}`)).toHaveLength(288);
      expect(run.inputs.get(`settle ${day}`)).toMatchObject({
        dayAhead: `DA ${day}`,
        intervals: run.labels(`pricing ${day}`),
      });
    }
  });

  test('an RTC starts from the state 15 minutes before its posting, and RTD follows it from then', () => {
    expect(run.inputs.get('RTC 10 08:15-04:00')).toMatchObject({
      state: 'state 08:00-04:00',
      rtc: 'RTC 10 08:00-04:00',
    });
    expect(run.inputs.get('pricing 10 08:10-04:00')).toMatchObject({
      state: 'state 08:10-04:00',
      rtc: 'RTC 10 08:00-04:00',
    });
    expect(run.inputs.get('pricing 10 08:15-04:00')?.rtc).toBe('RTC 10 08:15-04:00');
    expect(run.inputs.get('pricing 10 09:00-04:00')?.rtc).toBe('RTC 10 09:00-04:00');
  });

  test('the run opens from its market, and the second day from where the first ended', () => {
    expect(run.inputs.get('RTC 10 00:00-04:00')).toMatchObject({ state: 'opening' });
    expect(run.inputs.get('RTC 10 00:00-04:00')).not.toHaveProperty('rtc');
    expect(run.inputs.get('1A 11')).toMatchObject({ previous: 'DA 10', inputs: 'inputs 2020-07-11' });
    expect(run.inputs.get('RTC 11 00:00-04:00')).toMatchObject({
      state: 'state 00:00-04:00',
      dayAhead: 'DA 11',
      rtc: 'RTC 10 23:45-04:00',
      mitigation: 'impact 10 23:45-04:00',
    });
  });

  test("only the first day's last three hours see tomorrow's market", () => {
    const seeing = [...run.inputs].filter(([, input]) => input.nextDayAhead === 'DA 11').map(([label]) => label);
    const evening = [...run.labels('RTC 10').slice(-12), ...run.labels('pricing 10').slice(-36), 'AMP 10 23:45-04:00'];
    expect(seeing.sort()).toEqual(evening.sort());
  });

  test('RT-AMP runs only where planned, and its decision goes to the next RTC alone', () => {
    expect(run.labels('AMP')).toEqual(['AMP 10 12:00-04:00', 'AMP 10 23:45-04:00']);
    expect(run.inputs.get('impact 10 12:00-04:00')).toMatchObject({
      rtc: 'RTC 10 12:00-04:00',
      rtAmp: 'AMP 10 12:00-04:00',
    });
    expect(run.inputs.get('RTC 10 12:15-04:00')?.mitigation).toBe('impact 10 12:00-04:00');
    expect(run.inputs.get('RTC 10 12:30-04:00')).not.toHaveProperty('mitigation');
  });
});

/** Ends a run once it has shown what a test needs. */
const stopAt = (last: string) => (label: string) => {
  if (label === last) throw ApplicationFailure.nonRetryable('far enough');
};

test('hourly commitment posts at midnight and at each quarter past', async () => {
  const plan = { commitmentEveryMinutes: 60 as const };
  const run = await recordedRun({ date: '2020-07-10', plan, before: stopAt('pricing 10 02:55-04:00') });
  expect(run.labels('RTC')).toEqual(['00:00', '00:15', '01:15', '02:15'].map((clock) => `RTC 10 ${clock}-04:00`));
  expect(run.inputs.get('pricing 10 00:10-04:00')?.rtc).toBe('RTC 10 00:00-04:00');
  expect(run.inputs.get('pricing 10 02:10-04:00')?.rtc).toBe('RTC 10 01:15-04:00');
});

test('a reserve pick-up across a posting neither skips an RTC nor shows it the future', async () => {
  const call = {
    at: at('2020-07-10T01:12:30-04:00'),
    mode: 'large-reserve-pickup' as const,
    zones: [],
    commit: [],
    raiseSignals: false,
  };
  const run = await recordedRun({
    date: '2020-07-10',
    plan: { camCalls: [call] },
    before: stopAt('pricing 10 01:55-04:00'),
  });
  expect(run.labels('RTC')).toHaveLength(9);
  expect(run.inputs.get('pricing 10 01:12:30-04:00')?.rtc).toBe('RTC 10 01:00-04:00');
  expect(run.inputs.get('RTC 10 01:30-04:00')).toMatchObject({
    state: 'state 01:12:30-04:00',
    rtc: 'RTC 10 01:15-04:00',
  });
  expect(run.inputs.get('pricing 10 01:22:30-04:00')?.rtc).toBe('RTC 10 01:15-04:00');
});

test.each([
  { plan: {}, mitigating: [], steps: ['1A', '2', '4', '5', '6'] },
  { plan: {}, mitigating: ['1A'], steps: ['1A', '1B', '2', '4', '5', '6'] },
  {
    plan: { dayAheadPass3: true, longStartOutlook: true },
    mitigating: ['1A', '1B'],
    steps: ['outlook', '1A', '1B', '1C', '2', '3', '4', '5', '6'],
  },
])('the day-ahead market runs $steps, and a failure after it is put on record', async ({ plan, mitigating, steps }) => {
  const run = await recordedRun({
    date: '2020-07-10',
    plan,
    mitigating,
    before(label) {
      if (label.startsWith('RTC')) throw ApplicationFailure.nonRetryable('no solution');
    },
  });
  expect(run.labels('')).toEqual([...steps.map((step) => `${step} 10`), 'DA 10', 'RTC 10 00:00-04:00']);
  const passes = steps.filter((step) => step !== 'outlook').map((pass) => [pass, `${pass} 10`]);
  expect(run.inputs.get('DA 10')?.passes).toEqual(Object.fromEntries(passes));
  expect(run.endings).toEqual([{ state: 'waiting', trouble: { type: 'Error', message: 'no solution' } }]);
});
