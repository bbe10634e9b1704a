export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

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
      const r = correlation(guess, posted.slice(24));
      return [meanAbsoluteError(guess, posted.slice(24)).toFixed(1), Number.isNaN(r) ? 'none' : r.toFixed(2)];
    });
    return [name, mean(posted).toFixed(1), mean(model).toFixed(1), ...scores];
  });
  const header = [heading, 'Posted mean', 'lbmp mean', 'lbmp error', 'lbmp r', 'Baseline error', 'Baseline r'];
  return [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/** A panel for each pair, each on its own scale. */
export function plot(pairs: Pair[]): string {
  const panels = pairs.map(({ name, model, posted }, panel) => {
    const [low, high] = [Math.min(0, ...model, ...posted), Math.max(...model, ...posted)];
    const y = (value: number): string => (140 - (115 * (value - low)) / (high - low)).toFixed(0);
    const line = (values: number[], colour: string): string =>
      `<polyline fill="none" stroke="${colour}" points="${values.map((value, k) => `${(50 + (730 * k) / values.length).toFixed(0)},${y(value)}`).join(' ')}"/>`;
    const labels = [low, high].map(
      (value) => `<text x="44" y="${y(value)}" text-anchor="end">${value.toFixed(0)}</text>`,
    );
    const title = `<text x="50" y="16">${name}, by hour: <tspan fill="#777">posted</tspan>, <tspan fill="#05c">lbmp</tspan></text>`;
    return `<g transform="translate(0 ${panel * 150})">${title}${labels.join('')}${line(posted, '#777')}${line(model, '#05c')}</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 ${pairs.length * 150}" font-family="sans-serif" font-size="12"><title>Backcast</title><rect width="100%" height="100%" fill="#fff"/>\n${panels.join('\n')}\n</svg>\n`;
}
