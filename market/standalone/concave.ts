/** A concave, piecewise-linear function, by its corners from left to right. It has no value outside them. */
export interface Concave {
  xs: number[];
  ys: number[];
}

const SAME = 1e-9;

/** The value at `x`, given the first corner that is not left of it. */
function valueAt({ xs, ys }: Concave, x: number, right: number): number {
  if (right === 0 || xs[right] <= x) return ys[right];
  const left = right - 1;
  return ys[left] + ((ys[right] - ys[left]) * (x - xs[left])) / (xs[right] - xs[left]);
}

/** The sum of two, wherever both have a value. Undefined when that is nowhere. */
export function plus(f: Concave, g: Concave): Concave | undefined {
  const [lastF, lastG] = [f.xs.length - 1, g.xs.length - 1];
  const end = Math.min(f.xs[lastF], g.xs[lastG]);
  let x = Math.max(f.xs[0], g.xs[0]);
  if (x > end + 1e3 * SAME) return undefined;
  const total: Concave = { xs: [], ys: [] };
  for (let i = 0, j = 0; ; x = Math.min(f.xs[i], g.xs[j])) {
    while (i < lastF && f.xs[i] <= x + SAME) i++;
    while (j < lastG && g.xs[j] <= x + SAME) j++;
    total.xs.push(x);
    total.ys.push(valueAt(f, x, i) + valueAt(g, x, j));
    if (x >= end - SAME) return total;
  }
}

export function peakOf({ ys }: Concave): number {
  let peak = 0;
  for (let k = 1; k < ys.length; k++) if (ys[k] > ys[peak]) peak = k;
  return peak;
}

/** At each x, the most that `f` has at any place from which a fall of up to `down` or a rise of up to `up` leads to x. */
export function afterMove(f: Concave, down: number, up: number): Concave {
  const peak = peakOf(f);
  const moved: Concave = { xs: [], ys: [] };
  for (let k = 0; k <= f.xs.length; k++) {
    moved.xs.push(k <= peak ? f.xs[k] - down : f.xs[k - 1] + up);
    moved.ys.push(f.ys[k <= peak ? k : k - 1]);
  }
  return moved;
}

/** Whether `f` has a value wherever `g` has, and no lower one. */
export function covers(f: Concave, g: Concave): boolean {
  const last = f.xs.length - 1;
  if (f.xs[0] > g.xs[0] + SAME || f.xs[last] < g.xs[g.xs.length - 1] - SAME) return false;
  for (let k = 0, i = 0; k < g.xs.length; k++) {
    while (i < last && f.xs[i] < g.xs[k]) i++;
    if (valueAt(f, g.xs[k], i) < g.ys[k] - SAME) return false;
  }
  return true;
}
