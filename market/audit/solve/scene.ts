import type { Settings } from '../../case/settings.js';
import type { System } from '../../case/system.js';
import type { EnergyBid, Transaction } from '../../case/timeline.js';
import type { Edition } from '../../editions.js';
import type { Clearing } from '../../results/clearing.js';
import type { Facts } from '../facts.js';
import type { Log } from '../findings.js';
import type { Networks } from '../grid/network.js';
import type { Layout } from '../layout.js';
import type { StoredCap } from '../stored.js';
import type { Unit } from '../units.js';

/** What holds through a day. */
export interface Market {
  system: System;
  settings: Settings;
  edition: Edition;
  layout: Layout;
  networks: Networks;
}

/** A unit in one pass, with what its commitment and history allow it. */
export interface UnitInPass extends Unit {
  /** Off, and free to be started for reserves. */
  canStart: boolean;
  /** Running and free to move, so that it can give regulation and spinning reserve. */
  responsive: boolean;
  /** What its regulation must stay above, and its reserves under. */
  floorMw: number;
  ceilingMw: number;
  /** In manual operation (16.3.4.2.5). */
  manual?: boolean;
  /** What its price as a flexible unit includes for a start. */
  startUpCost: number;
  /** In a pricing pass: the physical pass has it at minimum generation or above. */
  pastMinimum?: boolean;
  /** Held at its metered output for an ex post price, whatever its limits. */
  meteredMw?: number;
  /** Held at its physical base point because it regulates. */
  pinnedMw?: number;
  /** Its limits spread from its metered output. */
  exPost?: boolean;
  storedBeforeMwh?: number;
  /** More output would need its output at a neighbouring time to rise too. */
  rampTied?: boolean;
}

export interface Flowing {
  transaction: Transaction;
  mw: number;
}

/** One time point of one solve, beside what the audit has read for itself. */
export interface Scene extends Market {
  log: Log;
  clearing: Clearing;
  /** Its prices are the posted ones. */
  setsPrices: boolean;
  facts: Facts;
  units: UnitInPass[];
  loadsMw: number[];
  bids: EnergyBid[];
  flowing: Flowing[];
  caps: StoredCap[];
  /** In real time: the load that was curtailed, by bus. */
  loadCuts?: { bus: number; mw: number }[];
  /** Its bids keep what an earlier pass cleared. */
  bidsAreHeld?: boolean;
  /** Regulation is not required in a pick-up. */
  regulationSuspended?: boolean;
}
