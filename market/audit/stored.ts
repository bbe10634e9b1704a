import type { DispatchDate, Instant, Span } from '../calendar/time.js';
import type { Settings } from '../case/settings.js';
import type { System } from '../case/system.js';
import type { MitigatedBid, Quantity, Timeline, Transaction } from '../case/timeline.js';
import type { DayAheadPass } from '../editions.js';
import type { Clearing, SolveReport, Treatment } from '../results/clearing.js';
import type { StoredBilling } from './tables.js';

// What the audit reads of the artifacts whose types live beside the engine's code, which it may not import.

export interface StoredSlice extends Span, Omit<Timeline, 'series'> {
  stepSeconds: number;
  series: { quantity: Quantity; id: string; values: (number | null)[] }[];
}

export interface StoredDay {
  date: DispatchDate;
  system: System;
  settings: Settings;
  dayAhead: StoredSlice;
  /** In real time, by the hour. */
  hours: StoredSlice[];
  billing?: StoredBilling;
}

export interface StoredRequest {
  transaction: Transaction;
  first: number;
  last: number;
  lowerMw: number;
  upperMw: number;
  scheduledMw: number;
}

export interface StoredPass {
  pass: DayAheadPass;
  reusedFrom?: DayAheadPass;
  solved?: {
    solve: SolveReport;
    committed: boolean[][];
    clearings: Clearing[];
    requests: StoredRequest[];
    mitigation: MitigatedBid[];
  };
}

export interface StoredCap extends Span {
  kind: 'transaction' | 'unscheduled-flow';
  id: string;
  limitMw: number;
}

export interface StoredUnitState {
  on: boolean;
  since: Instant;
  treatment?: Treatment;
  outputMw: number;
  priorOutputMw: number;
  basePointMw: number;
  priorBasePointMw: number;
  reachableMw: number;
  pricingBasePointMw: number;
  storedMwh?: number;
  instructed?: { until: Instant; startUpCost: number };
  heldOffUntil?: Instant;
}

export interface StoredState {
  at: Instant;
  knownAt: Instant;
  units: StoredUnitState[];
  caps: StoredCap[];
}

export interface StoredRelief {
  caps: StoredCap[];
  manual: { generator: number; lowerMw: number; upperMw: number }[];
  decommitted: number[];
  loadCuts?: { bus: number; mw: number }[];
  keptOn?: { generator: number; from: Instant }[];
}

export interface StoredLine {
  account: string;
  charge: string;
  item: string;
  /** By hour, or one figure for the day or month. */
  cents: number[];
}
