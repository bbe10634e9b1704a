import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { NetworkView } from '../views/network.js';

export interface Point {
  x: number;
  y: number;
}

export const SIZE = { width: 680, height: 560, margin: 32 };

function fitted(points: Point[]): Point[] {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const { width, height, margin } = SIZE;
  const scale = Math.min((width - 2 * margin) / (right - left || 1e-9), (height - 2 * margin) / (bottom - top || 1e-9));
  return points.map(({ x, y }) => ({
    x: width / 2 + (x - (left + right) / 2) * scale,
    y: height / 2 + (y - (top + bottom) / 2) * scale,
  }));
}

/** Most of the way to even spacing in the same order, which opens up a city and keeps north above south. */
function evenedOut(values: number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  const step = (sorted[sorted.length - 1] - sorted[0]) / values.length;
  return values.map((value) => 0.35 * value + 0.65 * step * sorted.indexOf(value));
}

/** By latitude and longitude, with crowded buses eased apart; or by the links alone, where a case has no places. */
export function layOut({ buses, links }: NetworkView, roomEach: number): Point[] {
  const ticks = buses.length > 500 ? 30 : 200;
  const places = buses.flatMap(({ latitude, longitude }) =>
    latitude === undefined || longitude === undefined ? [] : { latitude, longitude },
  );
  if (places.length < buses.length) {
    const nodes = buses.map(() => ({}) as Point);
    const pulls = forceLink(links.map(({ from, to }) => ({ source: from, target: to })));
    forceSimulation(nodes)
      .stop()
      .force('links', pulls)
      .force('apart', forceManyBody().strength(-90))
      .force('x', forceX().strength(0.04))
      .force('y', forceY().strength(0.06))
      .tick(ticks);
    return fitted(nodes);
  }
  const squeeze = Math.cos((places[0].latitude * Math.PI) / 180);
  const xs = evenedOut(places.map(({ longitude }) => longitude * squeeze));
  const ys = evenedOut(places.map(({ latitude }) => -latitude));
  const homes = fitted(xs.map((x, k) => ({ x, y: ys[k] })));
  const nodes = homes.map((home) => ({ ...home }));
  const [toX, toY] = [forceX((_, k) => homes[k].x), forceY((_, k) => homes[k].y)];
  forceSimulation(nodes).stop().force('x', toX).force('y', toY).force('apart', forceCollide(roomEach)).tick(ticks);
  return fitted(nodes);
}
