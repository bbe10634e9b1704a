import type { DispatchDate, Instant } from '../market/calendar/time.js';
import type { OpenFrom } from '../market/case/deadlines.js';
import type { Settings } from '../market/case/settings.js';
import type { Ref } from './store.js';

export interface PlannedDay {
  date: DispatchDate;
  /** A `day-plan` artifact. */
  plan: Ref;
  intervals: number;
}

/** What a run was asked to do. It is written once, and changed only by amendments. */
export interface Manifest {
  version: number;
  run: string;
  caseName: string;
  /** Where the case was read, and under which settings, so that it can be read again once corrected. */
  source: { path: string; overrides: string[] };
  settings: Settings;
  warnings: string[];
  batch: boolean;
  /** With a speed, a rehearsal. */
  live?: { speed?: number };
  /** The workers that serve it. Without one, a command hosts its own. */
  queue?: string;
  /** Runs of one study share their workers. */
  study?: string;
  /** The run whose results before `at` this one takes over, and the `change` artifact that sets it apart. */
  branch?: { run: string; at: Instant; change: Ref };
  days: PlannedDay[];
  createdAt: string;
}

/** A change that a run has taken: who made it, from when it holds, and the plans that it replaced. */
export interface Amendment extends Partial<Pick<Manifest, 'settings' | 'source'>> {
  kind: 'fix' | 'send' | 'rerun';
  note: string;
  by: string;
  sentAt: string;
  /** A `change` artifact. */
  change: Ref;
  open: OpenFrom;
  /** When its RTD-CAM call begins. In a live run that may be in an interval that has begun. */
  callAt?: Instant;
  days: PlannedDay[];
}

export function amended(manifest: Manifest, { days, settings, source }: Amendment): Manifest {
  return {
    ...manifest,
    settings: settings ?? manifest.settings,
    source: source ?? manifest.source,
    days: manifest.days.map((day) => days.find(({ date }) => date === day.date) ?? day),
  };
}
