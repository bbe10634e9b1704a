import { clockLabel } from '../../market/calendar/time.js';
import { type Attempt, nameOf, stageOf } from '../../record/journal.js';
import type { Manifest } from '../../record/manifest.js';
import type { Trouble } from '../../record/steps.js';
import type { Disturbances } from '../../runs/disturbances.js';
import { count, shortPath } from '../../runs/words.js';
import { commandLine, table } from './format.js';

export interface Remedy {
  command: string;
  when: string;
}

export function remediesFor({ run, source }: Manifest, { type }: Trouble): Remedy[] {
  const kase = shortPath(source.path);
  const byType: Record<string, [words: string, when: string][]> = {
    BadDataError: [
      [`fix ${run}`, `once you have corrected the readings in ${kase}`],
      [`fix ${run} FILE`, 'with a table of corrected readings, from this interval on'],
    ],
    DamagedArtifactError: [[`fix ${run}`, `stores the inputs again from ${kase}`]],
    DamagedRecordError: [[`resume ${run}`, 'once it is restored']],
    StoreError: [[`resume ${run}`, 'once the store is back']],
  };
  const otherwise = [
    [`resume ${run}`, 'tries again as it is'],
    [`fix ${run} --set KEY=VALUE`, `goes on with other settings, and with any changes to ${kase}`],
  ];
  return (Object.hasOwn(byType, type) ? byType[type] : otherwise).map(([words, when]) => ({
    command: commandLine(words),
    when,
  }));
}

export function remediesText(remedies: Remedy[]): string {
  return `To go on\n${table(
    'll',
    remedies.map(({ command, when }) => [command, when]),
  )}`;
}

export function disturbancesText(days: Disturbances[]): string {
  const fallbacks = days.flatMap((day) => day.fallbacks);
  const late = days.flatMap((day) => day.latePostings);
  const [first] = fallbacks;
  const lines = [
    first &&
      `Warning: ${count(fallbacks.length, 'step')} needed other solver settings, so results may differ from an ` +
        `undisturbed run's. The first is ${first.step} in ${first.workflowId}, with "${first.rung}".`,
    late.length > 0 &&
      `Warning: ${count(late.length, 'interval')} posted late, from ${late[0]}, flagged for price correction.`,
  ];
  return lines.filter(Boolean).join('\n');
}

export function failureLine(attempt: Attempt): string {
  const step = [...new Set([stageOf(attempt), nameOf(attempt)])].join(' ');
  const when = attempt.at === undefined ? attempt.date : `${attempt.date} ${clockLabel(attempt.at)}`;
  const rung = attempt.fallback ? ` (${attempt.fallback})` : '';
  const model = attempt.model ? ` Its model is ${attempt.model} in the store.` : '';
  return `${when} ${step}, attempt ${attempt.attempt}${rung}: ${attempt.error?.message}${model}`;
}
