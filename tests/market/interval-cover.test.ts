import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dispatchDay, HOUR, split } from '../../market/calendar/time.js';
import { CAM_MODES, intervalsOfHour } from '../../market/calendar/timetable.js';
import { camCall, DATE } from '../support/cases.js';

const anyCall = fc
  .tuple(fc.integer({ min: 0, max: 86_399 }), fc.constantFrom(...CAM_MODES))
  .map(([seconds, mode]) => camCall(`0:00:${seconds}`, mode).call);

it('covers the day exactly with intervals, wherever RTD-CAM is called', () => {
  const day = dispatchDay(DATE);
  const covers = (calls) => {
    const intervals = split(day, HOUR).flatMap(({ start }) => intervalsOfHour(start, calls));
    expect([...intervals.map(({ start }) => start), day.end]).toEqual([day.start, ...intervals.map(({ end }) => end)]);
    expect(intervals.filter(({ start, end }) => end <= start)).toEqual([]);
  };
  fc.assert(fc.property(fc.array(anyCall, { maxLength: 150, size: 'max' }), covers), { seed: 1 });
});
