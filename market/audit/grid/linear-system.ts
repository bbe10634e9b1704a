/** Dense Gaussian elimination with partial pivoting. It takes over the rows that it is given. */
export class LinearSystem {
  private readonly order: number[];

  constructor(private readonly rows: Float64Array[]) {
    const size = rows.length;
    this.order = [...rows.keys()];
    for (let k = 0; k < size; k++) {
      let best = k;
      for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
      [rows[k], rows[best]] = [rows[best], rows[k]];
      [this.order[k], this.order[best]] = [this.order[best], this.order[k]];
      const pivot = rows[k];
      for (let i = k + 1; i < size; i++) {
        const row = rows[i];
        if (row[k] === 0) continue;
        row[k] /= pivot[k];
        const factor = row[k];
        for (let j = k + 1; j < size; j++) row[j] -= factor * pivot[j];
      }
    }
  }

  solve(right: ArrayLike<number>): Float64Array {
    const size = this.rows.length;
    const x = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      const row = this.rows[i];
      let value = right[this.order[i]];
      for (let j = 0; j < i; j++) value -= row[j] * x[j];
      x[i] = value;
    }
    for (let i = size - 1; i >= 0; i--) {
      const row = this.rows[i];
      let value = x[i];
      for (let j = i + 1; j < size; j++) value -= row[j] * x[j];
      x[i] = value / row[i];
    }
    return x;
  }
}
