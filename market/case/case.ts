import type { Billing } from './billing.js';
import type { Settings } from './settings.js';
import type { System } from './system.js';
import type { Timeline } from './timeline.js';

/** A validated case, whatever format it came in. */
export interface Case {
  name: string;
  settings: Settings;
  system: System;
  timeline: Timeline;
  billing?: Billing;
  /** What the reader assumed or left out, for the user to see. */
  warnings: string[];
}
