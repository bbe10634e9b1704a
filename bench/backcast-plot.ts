import { clamp } from '../market/numbers.js';
import type { Pair } from './backcast-score.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [800, 160, 50, 790, 26, 136];
const [POSTED, MODEL] = ['#777', '#05c'];

/** Round figures that span the posted values but for their highest and lowest 2%, so that one spike does not flatten a week. */
function ticksOf({ model, posted }: Pair): number[] {
  const usual = posted
    .toSorted((a, b) => a - b)
    .slice(Math.floor(0.02 * posted.length), Math.ceil(0.98 * posted.length));
  const [low, high] = [Math.min(0, ...model, ...usual), Math.max(1, ...model, ...usual)];
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = power * ([1, 2, 5].find((times) => 4 * times * power >= high - low) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

function panel(pair: Pair, times: string[]): string {
  const ticks = ticksOf(pair);
  const [low, high] = [ticks[0], ticks[ticks.length - 1]];
  const x = (hour: number): number => Math.round(LEFT + ((RIGHT - LEFT) * hour) / times.length);
  const y = (value: number): number =>
    Math.round(BOTTOM - ((BOTTOM - TOP) * (clamp(value, low, high) - low)) / (high - low));
  const line = (values: number[], colour: string): string =>
    `<polyline fill="none" stroke="${colour}" stroke-width="1.3" points="${values.map((value, k) => `${x(k + 0.5)},${y(value)}`).join(' ')}"/>`;
  const rules = ticks.map(
    (tick) =>
      `<path d="M${LEFT} ${y(tick)}H${RIGHT}" stroke="#e5e5e5"/><text x="${LEFT - 6}" y="${y(tick) + 4}" text-anchor="end">${tick}</text>`,
  );
  const days = times.map((time, k) =>
    time.slice(11, 13) === '00'
      ? `<path d="M${x(k)} ${TOP}V${BOTTOM}" stroke="#e5e5e5"/><text x="${x(k + 12)}" y="${BOTTOM + 14}" text-anchor="middle">${time.slice(5, 10)}</text>`
      : '',
  );
  const [least, most] = [Math.min(...pair.posted), Math.max(...pair.posted)];
  const cut =
    least < low || most > high
      ? `<text x="${RIGHT}" y="16" text-anchor="end" fill="${POSTED}">cut off: posted runs from ${least.toFixed(0)} to ${most.toFixed(0)}</text>`
      : '';
  const title = `<text x="${LEFT}" y="16"><tspan font-weight="bold">${pair.name}</tspan>: <tspan fill="${POSTED}">posted</tspan>, <tspan fill="${MODEL}">lbmp</tspan></text>`;
  return [...rules, ...days, title, cut, line(pair.posted, POSTED), line(pair.model, MODEL)].join('');
}

/** A panel for each pair, each on its own scale. `times` are the hours' starts, in ISO. */
export function plot(pairs: Pair[], times: string[]): string {
  const panels = pairs.map((pair, k) => `<g transform="translate(0 ${k * HEIGHT})">${panel(pair, times)}</g>`);
  const frame = `xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${pairs.length * HEIGHT}" font-family="sans-serif" font-size="12"`;
  return `<svg ${frame}><title>Backcast</title><rect width="100%" height="100%" fill="#fff"/>\n${panels.join('\n')}\n</svg>\n`;
}
