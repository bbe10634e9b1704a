export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export function weightedMean(values: number[], weights: number[]): number {
  return mean(values.map((value, k) => value * weights[k])) / mean(weights);
}

export function meanAbsoluteError(a: number[], b: number[]): number {
  return mean(a.map((value, k) => Math.abs(value - b[k])));
}

/** Pearson's. A flat series has none, and gives NaN. */
export function correlation(a: number[], b: number[]): number {
  const [x, y] = [a, b].map((values) => {
    const centre = mean(values);
    return values.map((value) => Math.round((value - centre) * 1e6));
  });
  const dot = (p: number[], q: number[]): number => mean(p.map((value, k) => value * q[k]));
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

/** Hourly figures of one window. */
export interface Pair {
  name: string;
  model: number[];
  posted: number[];
}

/** Errors leave out the first day, for which the baseline has no day before. */
export function scoreTable(heading: string, pairs: Pair[]): string {
  const rows = pairs.map(({ name, model, posted }) => {
    const scores = [model.slice(24), posted.slice(0, -24)].flatMap((guess) => {
      const [error, r] = [meanAbsoluteError(guess, posted.slice(24)), correlation(guess, posted.slice(24))];
      return [Number.isNaN(error) ? 'none' : error.toFixed(1), Number.isNaN(r) ? 'none' : r.toFixed(2)];
    });
    return [name, mean(posted).toFixed(1), mean(model).toFixed(1), ...scores];
  });
  const header = [heading, 'Posted mean', 'lbmp mean', 'lbmp error', 'lbmp r', 'Baseline error', 'Baseline r'];
  return [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}
