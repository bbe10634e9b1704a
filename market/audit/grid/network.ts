import type { Settings } from '../../case/settings.js';
import type { Facts } from '../facts.js';
import type { Layout } from '../layout.js';
import { Loops } from './loops.js';
import { type Outage, outagesOf } from './outages.js';

const SWEEP_TOLERANCE = 1e-7;
const MAX_SWEEPS = 100;

export interface Flow {
  flowsMw: Float64Array;
  /** By island. */
  lossesMw: number[];
}

function largestChange(a: Float64Array, b: Float64Array): number {
  return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

/** The network with one set of branches in service, and its losses. */
export class Network extends Loops {
  readonly outages: Outage[];
  readonly lossy: boolean;
  /** MW lost for each MW² carried. Only branches inside the control area count. */
  private readonly resistance: Float64Array;
  private readonly resistanceToRoot = new Map<number, number>();

  constructor(layout: Layout, inService: boolean[], settings: Settings['network']) {
    super(layout, inService);
    const { branches, buses, baseMva } = layout.system;
    this.resistance = Float64Array.from(branches, ({ resistancePu }, k) => {
      const inside = buses[this.from[k]].zone !== null && buses[this.to[k]].zone !== null;
      return settings.losses && inside ? resistancePu / baseMva : 0;
    });
    this.lossy = this.resistance.some((resistance) => resistance !== 0);
    this.outages = outagesOf(this, settings.security);
  }

  /** Each branch's loss is drawn half at each end. `injectionsGiven` may depend on the islands' losses. */
  flowOf(injectionsGiven: (lossesMw: number[]) => Float64Array): Flow {
    let flowsMw: Float64Array = new Float64Array(this.from.length);
    for (let sweep = 0; ; sweep++) {
      const lostMw = flowsMw.map((mw, k) => this.resistance[k] * mw * mw);
      const lossesMw = this.islands.map(() => 0);
      for (let k = 0; k < lostMw.length; k++) lossesMw[this.islandOf[this.from[k]]] += lostMw[k];
      const netMw = injectionsGiven(lossesMw);
      for (let k = 0; k < lostMw.length; k++) {
        netMw[this.from[k]] -= lostMw[k] / 2;
        netMw[this.to[k]] -= lostMw[k] / 2;
      }
      const next = this.flows(netMw);
      if (!this.lossy || largestChange(next, flowsMw) < 100 * SWEEP_TOLERANCE || sweep === MAX_SWEEPS)
        return { flowsMw: next, lossesMw };
      flowsMw = next;
    }
  }

  /** ∂L/∂P by bus. A MW moves flows, whose losses are themselves withdrawals that move flows. */
  marginalLosses(flowsMw: Float64Array): Float64Array {
    let factors: Float64Array = new Float64Array(this.islandOf.length);
    for (let sweep = 0, change = Infinity; this.lossy && change > SWEEP_TOLERANCE && sweep < MAX_SWEEPS; sweep++) {
      const last = factors;
      const delivered = (k: number): number => 1 - (last[this.from[k]] + last[this.to[k]]) / 2;
      factors = this.shiftFactors(flowsMw.map((mw, k) => 2 * this.resistance[k] * mw * delivered(k)));
      change = largestChange(factors, last);
    }
    return factors;
  }

  /**
   * How far ∂L/∂P at a bus can be from its true value when it is the slope of a tangent that lies within `lossesMw` of
   * the losses. That gap is Σ r·Δf² and the slope's error is 2 Σ r·Δf·GF, so Cauchy–Schwarz bounds it.
   */
  marginalLossTolerance(bus: number, lossesMw: number): number {
    if (!this.lossy) return 0;
    let resistance = this.resistanceToRoot.get(bus);
    if (resistance === undefined) {
      const factors = this.response(new Float64Array(this.islandOf.length).fill(1, bus, bus + 1));
      resistance = factors.reduce((sum, factor, k) => sum + Math.abs(this.resistance[k]) * factor * factor, 0);
      this.resistanceToRoot.set(bus, resistance);
    }
    return 2 * Math.sqrt(lossesMw * resistance);
  }
}

/** A large network's outage shares take tens of megabytes, so few are kept. */
const KEPT_NETWORKS = 3;

export class Networks {
  private readonly kept = new Map<string, Network>();

  constructor(
    private readonly layout: Layout,
    private readonly settings: Settings['network'],
  ) {}

  under(facts: Facts): Network {
    const inService = this.layout.system.branches.map(
      (branch) => branch.inService && !facts.isOut('branch', branch.id),
    );
    const key = inService.map(Number).join('');
    const network = this.kept.get(key) ?? new Network(this.layout, inService, this.settings);
    this.kept.delete(key);
    this.kept.set(key, network);
    for (const stale of [...this.kept.keys()].slice(0, -KEPT_NETWORKS)) this.kept.delete(stale);
    return network;
  }
}
