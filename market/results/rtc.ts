import type { Instant, Span } from '../calendar/time.js';
import type { MitigatedBid, Transaction } from '../case/timeline.js';
import type { Clearing, LocationPrice, Notice, ProxyConstraint, SolveReport } from './clearing.js';

/** A binding schedule. Its prices are those of the RTC that set it, at whichever ends are proxy buses. */
export interface TransactionSchedule extends Span {
  transaction: Transaction;
  scheduledMw: number;
  rtcSourceLbmp?: number;
  rtcSinkLbmp?: number;
}

/** An RTC15 schedule that the neighbour did not confirm in full. */
export interface FailedCheckout extends TransactionSchedule {
  confirmedMw: number;
  withinCustomerControl: boolean;
  reason: string;
}

/** What an RTC found at the proxy buses for a span that it scheduled: an hour for RTC15, a quarter for a Rolling RTC. */
export interface ProxyRecord extends Span {
  /** A CTS bus is scheduled by the Rolling RTC one quarter later than a variably scheduled one. */
  run: 'rtc15' | 'variable' | 'cts';
  prices: LocationPrice[];
  constraints: ProxyConstraint[];
}

/** An RTC's result, with whatever earlier runs decided that has not yet expired. */
export interface RtcResult {
  postsAt: Instant;
  /** The quarter that it posts in, as decided before, then its ten points. Lists are by generator. */
  quarters: (Span & { on: boolean[]; outputsMw: number[] })[];
  /** Its ten points. Bus prices are kept only where a load pocket needs them. */
  points: (Span & Pick<Clearing, 'prices' | 'constraints' | 'shedMw'>)[];
  /** The generators that it starts and stops for certain. */
  starts: string[];
  stops: string[];
  /** Slower units that Supplemental Resource Evaluations have committed. */
  evaluated?: (Span & { generator: string })[];
  /** Hourly schedules of RTC15. At a bus scheduled more often they are what goes to checkout, and no more. */
  hourlySchedules: TransactionSchedule[];
  rollingSchedules: TransactionSchedule[];
  failedCheckouts: FailedCheckout[];
  proxyRecords: ProxyRecord[];
  /** In force from its posting. */
  mitigation: MitigatedBid[];
  solve: SolveReport;
  notices: Notice[];
}

/** The RTC beside which it ran, solved again with these bids at their reference levels. With none, there is no solve. */
export interface RtAmpResult {
  bids: MitigatedBid[];
  points?: RtcResult['points'];
}
