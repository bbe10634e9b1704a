import { clockLabel } from '../../market/calendar/time.js';
import type { History, IntervalHistory } from '../../runs/history.js';
import { count } from '../../runs/words.js';
import { commandLine, duration, paragraphs, table } from './format.js';

const SHORT_REF = 12;

export function runHistoryText(run: string, workflows: History[]): string {
  const rows = workflows.map(({ kind, date, start, summary, flags, activities }) => {
    const failed = activities.filter(({ error }) => error).length;
    const marks = [...flags, ...(failed > 0 ? [count(failed, 'failed attempt')] : [])];
    const took = duration(activities.reduce((sum, { durationMs }) => sum + durationMs, 0));
    return [
      start ?? date,
      kind,
      took,
      `${summary ?? 'not finished'}${marks.length > 0 ? ` [${marks.join(', ')}]` : ''}`,
    ];
  });
  return paragraphs(
    rows.length === 0
      ? `Run ${run} has not finished a step yet.`
      : table('llrl', [['Time', 'Run', 'Took', 'Result'], ...rows]),
    `For the steps behind one interval: ${commandLine(`history ${run} TIME`)}`,
  );
}

function section(title: string, { workflowId, flags, activities }: History): string {
  const rows = activities.map(
    ({ step, name, attempt, startedAt, durationMs, ref, summary, error, fallback, model }) => [
      name === step ? step : `${step} ${name}`,
      String(attempt),
      startedAt.slice(11, 23),
      duration(durationMs),
      ref?.slice(0, SHORT_REF) ?? '',
      [error ? `FAILED, ${error.type}: ${error.message}` : summary, fallback && `[${fallback}]`, model && `[${model}]`]
        .filter(Boolean)
        .join(' '),
    ],
  );
  return [
    `${title}${flags.length > 0 ? ` [${flags.join(', ')}]` : ''}`,
    `Workflow ${workflowId}`,
    table('lrlrll', [['Activity', 'Attempt', 'Began (UTC)', 'Took', 'Artifact', 'Result'], ...rows]),
  ].join('\n');
}

export function intervalHistoryText(rtd: IntervalHistory): string {
  const { start, end, date, camMode, rtc, dayAhead } = rtd;
  const clock = (iso = ''): string => clockLabel(Date.parse(iso) / 1000);
  return paragraphs(
    section(`${camMode ? `RTD-CAM (${camMode})` : 'RTD'} from ${clock(start)} to ${clock(end)} on ${date}`, rtd),
    rtc && section(`The RTC that it followed, posted at ${clock(rtc.start)}`, rtc),
    dayAhead && section('The day-ahead market', dayAhead),
  );
}
