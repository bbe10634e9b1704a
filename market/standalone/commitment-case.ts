import type { StartUpCost } from '../case/system.js';
import type { CostCurve } from '../model/problem.js';

export interface ThermalUnit {
  id: string;
  mustRun: boolean;
  maxMw: number;
  /** From minimum output. */
  curve: CostCurve;
  startUp: StartUpCost[];
  rampUpMwPerHour: number;
  rampDownMwPerHour: number;
  /** The most that it gives, reserve included, in its first and last hours on. */
  startMw: number;
  stopMw: number;
  minRunHours: number;
  minDownHours: number;
  initial: { on: boolean; hours: number; outputMw: number };
}

/** Some hours of load and spinning reserve at one bus. Lists of MW are by hour. */
export interface CommitmentCase {
  loadMw: number[];
  reserveMw: number[];
  thermal: ThermalUnit[];
  renewable: { id: string; minMw: number[]; maxMw: number[] }[];
}
