// Each tolerance follows from how the engine rounds or when it stops iterating. docs/audit.md gives the reasoning.

/** Stored MW and prices have four decimals; the solver meets rows and reduced costs to about a millionth. */
const ROUNDING = 5e-5 + 2e-6;

/** For a sum or difference of this many stored figures. */
export function rounding(figures: number): number {
  return figures * ROUNDING;
}

/** A price is that of this much more load. */
export const INCREMENT_MW = 1e-3;

/** A stored MW figure this close to a limit is at it, once the increment is added. */
export const AT_LIMIT_MW = rounding(2) + INCREMENT_MW;

/** Losses and congestion can make a unit move several times as far as the load that it serves. This allows ten. */
export const UNIT_AT_LIMIT_MW = rounding(2) + 10 * INCREMENT_MW;

/** The engine stops when the losses in its balance are this close to those of its flows. */
export function lossToleranceMw(lossesMw: number): number {
  return 1e-4 * Math.abs(lossesMw) + rounding(1);
}

/** With losses, the engine corrects a flow row only when it is off by more than this. */
export const FLOW_DRIFT_MW = 0.01;

/** The engine treats a smaller base point, or a smaller widening of its limits, as none. */
export const NEGLIGIBLE_MW = 1e-3;

/** The older editions hold a unit this far under its level, so that the price is that of an increment of load. */
export const HELD_BELOW_MW = 0.004;

/** The engine gives notice of a slack only above this. */
export const NOTICEABLE_MW = 0.005;

/** Delivery factors have eight decimals. */
export const FACTOR_ROUNDING = 5e-9;

/** A free reserve offer costs this in the solve, so that no more of it is taken than is needed. */
export const LEAST_RESERVE_PRICE = 1e-5;

/** A bid at a load's own bus is cleared by repeated dispatch, which stops when it forgoes no more than this for a MWh. */
export const BID_FORGONE_PRICE = 5e-3;

export const CENT = 0.01;

/** An amount in the ledger is rounded to the cent each time it is posted. */
export const HALF_CENT = 0.005 + 1e-6;
