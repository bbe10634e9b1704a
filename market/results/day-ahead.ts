import type { DispatchDate, Instant, Span } from '../calendar/time.js';
import type { Offer } from '../case/system.js';
import type { EnergyBid, MitigatedBid, Transaction } from '../case/timeline.js';
import type { DayAheadPass } from '../editions.js';
import type { AncillarySchedule, BindingConstraint, Notice, Prices, SolveReport } from './clearing.js';

export type CommitmentReason =
  'economic' | 'self' | 'reliability-unit' | 'forecast-load' | 'local-reliability' | 'long-start';

export interface DayAheadUnit extends AncillarySchedule {
  /** Why it is on. Absent when it is off. */
  committed?: CommitmentReason;
  /** A Fixed Block Unit that pass 2 or 3 committed has no schedule (17.1.3), but runs in real time. */
  committedWithoutSchedule?: 'forecast-load' | 'local-reliability';
  outputMw: number;
  /** Its start-up bid, in the hour that it starts; otherwise 0. */
  startUpCost: number;
  storedMwh?: number;
  /** The marginal value of its stored energy, $/MWh. */
  storedEnergyPrice?: number;
}

/** The final schedules and prices of one hour. Lists are in the order of the system's. */
export interface DayAheadHour extends Span {
  units: DayAheadUnit[];
  /** Each load's scheduled withdrawal: its fixed bid load plus its price-capped bids that cleared. */
  loadsMw: number[];
  bids: { bid: EnergyBid; clearedMw: number }[];
  transactions: { transaction: Transaction; scheduledMw: number }[];
  /** Imports that pass 4 needs for forecast load, with their whole MW in that pass. They are not settled. */
  reliabilityImports?: { transaction: Transaction; mw: number }[];
  prices: Prices;
  /** Offers in force that differ from the standing ones, by generator id. */
  offers: Record<string, Offer>;
  lossesMw: number;
  /** Injections less withdrawals and losses, where schedules come from two passes or a slack was used. */
  imbalanceMw: number;
  interfaceFlowsMw: number[];
  /** Absent in runs stored before they were kept. */
  branchFlowsMw?: number[];
  constraints: BindingConstraint[];
}

export interface UnitStatus {
  on: boolean;
  /** When it last started or stopped. */
  since: Instant;
  outputMw: number;
  storedMwh?: number;
}

export interface DayAheadResult {
  date: DispatchDate;
  hours: DayAheadHour[];
  /** Advisory hours of the next day. They are not settled. */
  lookAhead: DayAheadHour[];
  /** Where each generator stands as the day begins, and where the schedule leaves it. */
  opening: UnitStatus[];
  closing: UnitStatus[];
  /** Bid production cost of the day's schedules, in dollars. */
  cost: number;
  /** Of the last commitment for bid load. */
  solve: SolveReport;
  passes: { pass: DayAheadPass; reusedFrom?: DayAheadPass }[];
  mitigation: MitigatedBid[];
  /** Long-start units told to start for a later day. */
  longStarts: (Span & { generator: string; reason: string })[];
  notices: Notice[];
}
