export interface Link {
  from: number;
  to: number;
  susceptance: number;
}

/** A pivot this small beside its row is put off: negative reactances can cancel positive ones. */
const WEAK_PIVOT = 1e-8;

/** Rows of the susceptance matrix that are still to be eliminated, in buckets by their number of entries. */
class Remainder {
  readonly diagonal: Float64Array;
  readonly rows: Map<number, number>[];
  private readonly byDegree: Set<number>[] = [];

  constructor(size: number, links: readonly Link[], grounded: ReadonlySet<number>) {
    this.diagonal = new Float64Array(size);
    this.rows = Array.from({ length: size }, () => new Map());
    for (const { from, to, susceptance } of links) {
      if (from === to) continue;
      this.diagonal[from] += susceptance;
      this.diagonal[to] += susceptance;
      if (grounded.has(from) || grounded.has(to)) continue;
      this.add(from, to, -susceptance);
      this.add(to, from, -susceptance);
    }
    for (let bus = 0; bus < size; bus++) if (!grounded.has(bus)) this.bucket(bus).add(bus);
  }

  add(row: number, column: number, value: number): void {
    this.rows[row].set(column, (this.rows[row].get(column) ?? 0) + value);
  }

  bucket(bus: number): Set<number> {
    const degree = this.rows[bus].size;
    this.byDegree[degree] ??= new Set();
    return this.byDegree[degree];
  }

  /** Minimum degree keeps the factor sparse. */
  takePivot(): number {
    for (const bucket of this.byDegree) {
      for (const bus of bucket ?? []) {
        let scale = 1e-3;
        for (const value of this.rows[bus].values()) scale += Math.abs(value);
        if (Math.abs(this.diagonal[bus]) <= WEAK_PIVOT * scale) continue;
        bucket.delete(bus);
        return bus;
      }
    }
    throw new RangeError('The network has no power flow: positive and negative reactances cancel exactly.');
  }
}

/** A sparse L·D·Lᵀ of the susceptance matrix, with one bus of each island held at angle zero. */
export class Factorization {
  private readonly order: Int32Array;
  private readonly pivots: Float64Array;
  private readonly starts: Int32Array;
  private readonly buses: Int32Array;
  private readonly values: Float64Array;

  constructor(
    size: number,
    links: readonly Link[],
    private readonly grounded: readonly number[],
  ) {
    const remainder = new Remainder(size, links, new Set(grounded));
    const count = size - grounded.length;
    this.order = new Int32Array(count);
    this.pivots = new Float64Array(count);
    this.starts = new Int32Array(count + 1);
    const buses: number[] = [];
    const values: number[] = [];
    for (let k = 0; k < count; k++) {
      const pivot = remainder.takePivot();
      const row = remainder.rows[pivot];
      this.order[k] = pivot;
      this.pivots[k] = remainder.diagonal[pivot];
      for (const [bus, value] of row) {
        const multiplier = value / this.pivots[k];
        buses.push(bus);
        values.push(multiplier);
        remainder.bucket(bus).delete(bus);
        remainder.rows[bus].delete(pivot);
        remainder.diagonal[bus] -= multiplier * value;
        for (const [other, entry] of row) if (other !== bus) remainder.add(bus, other, -multiplier * entry);
        remainder.bucket(bus).add(bus);
      }
      row.clear();
      this.starts[k + 1] = buses.length;
    }
    this.buses = Int32Array.from(buses);
    this.values = Float64Array.from(values);
  }

  /** Overwrites injections with the angles that carry them. */
  solve(x: Float64Array): Float64Array {
    const { order, pivots, starts, buses, values } = this;
    for (let k = 0; k < order.length; k++) {
      const value = x[order[k]];
      if (value === 0) continue;
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) x[buses[p]] -= values[p] * value;
    }
    for (let k = order.length - 1; k >= 0; k--) {
      let value = x[order[k]] / pivots[k];
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) value -= values[p] * x[buses[p]];
      x[order[k]] = value;
    }
    for (const bus of this.grounded) x[bus] = 0;
    return x;
  }
}
