import { inCommandWords } from '../../formats/wording.js';
import { hoursIn, isoTime } from '../../market/calendar/time.js';
import { roundTo, sumOf } from '../../market/numbers.js';
import { readProgress } from '../../record/progress.js';
import { type CurrentState, currentState } from '../../runs/registry.js';
import type { Params } from './address.js';
import type { Catalog, Remedy } from './catalog.js';
import { type DaySummary, type DayView, readDayView } from './day.js';

export interface Standing {
  run: string;
  caseName: string;
  tariff: string;
  createdAt: string;
  dates: string[];
  state: CurrentState['state'];
  intervalsPosted: number;
  intervals: number;
  daysClosed: number;
  /** What it is working on. */
  position?: { date: string; stage: string; time?: string };
  /** What keeps it from going on, and the commands that repair it. */
  trouble?: { problem: string; remedies: Remedy[] };
  warnings: string[];
}

const PROBLEMS: Partial<Record<string, string>> = {
  stopped: 'No command is serving this run.',
  cancelled: 'This run was cancelled.',
};

export async function standingView(catalog: Catalog, params: Params): Promise<Standing> {
  const record = await catalog.record(params.run);
  const manifest = await record.manifest();
  const { run, caseName, settings, createdAt, days, warnings } = manifest;
  const { current, ...progress } = await readProgress(record);
  const { state, trouble } = await currentState(record);
  const problem = trouble ? inCommandWords(trouble.message) : PROBLEMS[state];
  const remedies = (trouble && catalog.options.remedies?.(manifest, trouble)) ?? [
    { command: `lbmp resume ${run}`, when: 'goes on from here' },
  ];
  return {
    ...{ run, caseName, tariff: settings.tariff, createdAt, dates: days.map(({ date }) => date), state, warnings },
    ...progress,
    position: current && {
      date: current.date,
      stage: current.stage,
      time: current.at ? isoTime(current.at) : undefined,
    },
    trouble: problem === undefined ? undefined : { problem, remedies },
  };
}

export interface RunsView {
  runs: Standing[];
  unreadable: { run: string; error: string }[];
}

export async function runsView(catalog: Catalog): Promise<RunsView> {
  const view: RunsView = { runs: [], unreadable: [] };
  for (const run of await catalog.runs()) {
    await standingView(catalog, { run }).then(
      (standing) => view.runs.push(standing),
      (error: Error) => view.unreadable.push({ run, error: inCommandWords(error.message) }),
    );
  }
  view.runs.sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  return view;
}

export interface OverviewView {
  days: DaySummary[];
  /** Load-weighted means, and the highest zonal real-time price, with the interval that had it. */
  hours: { time: string; dayAhead: number; realTime?: number; peak?: number; peakTime?: string }[];
}

function hourlyPrices({ hours, intervals }: DayView): OverviewView['hours'] {
  return hours.map(({ start, end, time, meanLbmp }) => {
    const within = intervals.filter((interval) => interval.start >= start && interval.start < end);
    if (within.length === 0) return { time, dayAhead: meanLbmp };
    const peaks = within.map(({ zoneLbmps }) => Math.max(...zoneLbmps));
    const peak = Math.max(...peaks);
    const realTime = sumOf(within, (point) => point.meanLbmp * hoursIn(point)) / sumOf(within, hoursIn);
    return {
      time,
      dayAhead: meanLbmp,
      realTime: roundTo(realTime, 2),
      peak,
      peakTime: within[peaks.indexOf(peak)].time,
    };
  });
}

export async function overviewView(catalog: Catalog, { run }: Params): Promise<OverviewView> {
  const record = await catalog.record(run);
  const view: OverviewView = { days: [], hours: [] };
  // Tomorrow's day-ahead market solves during the current day.
  const reached = (await record.closedDates()).length + 2;
  for (const { date } of (await record.manifest()).days.slice(0, reached)) {
    const day = await readDayView(record, date);
    view.days.push(day.summary);
    view.hours.push(...hourlyPrices(day));
  }
  return view;
}
