import { expect } from 'vitest';
import { auditRun } from '../../record/audit/run.js';
import { runDay } from './direct-run.js';

export const TARIFFS = ['2001', '2003', '2013', '2018'];

/** Runs the first hours of a day, which must pass the audit. */
export async function auditedDay(kase, hours = 1) {
  const day = await runDay(kase, { hours });
  const { failures } = await auditRun(day.record);
  expect(
    failures.slice(0, 5).map(({ time, stage, subject, message }) => `${time} ${stage} ${subject}: ${message}`),
  ).toEqual([]);
  return day;
}
