// A dispatch of 10,000 buses with losses and every single-branch contingency, which must fit in 1 GB.
// usage: node dist/bench/network.js [SIDE]
import { loadSolver } from '../infra/solver/highs.js';
import type { Branch } from '../market/case/system.js';
import { type DispatchCase, dispatch } from '../market/standalone/dispatch.js';

const MEMORY_LIMIT_MB = 1000;

/** A square mesh, which fills a factorisation far more than a real grid of its size does. */
function mesh(side: number): DispatchCase {
  const ids = Array.from({ length: side * side }, (_, bus) => String(bus));
  const scatter = (k: number): number => (k * 0.618_033_988_75) % 1;
  const line = (from: number, to: number): Branch => ({
    ...{ id: `${from}-${to}`, from: ids[from], to: ids[to], tap: 1, shiftDegrees: 0, inService: true },
    ...{ reactancePu: 0.02 + 0.04 * scatter(from + 3 * to), resistancePu: 0.002, normalMw: 150, emergencyMw: 180 },
  });
  return {
    baseMva: 100,
    referenceBus: ids[(side * side + side) >> 1],
    buses: ids.map((id, bus) => ({ id, loadMw: 4 + 4 * scatter(bus), shuntMw: 0 })),
    branches: ids.flatMap((_, bus) => [
      ...((bus + 1) % side > 0 ? [line(bus, bus + 1)] : []),
      ...(bus + side < ids.length ? [line(bus, bus + side)] : []),
    ]),
    dcLines: [],
    units: ids
      .filter((_, bus) => bus % 23 === 0)
      .map((bus, k) => ({
        id: bus,
        bus,
        on: true,
        minMw: 0,
        maxMw: 300,
        cost: { polynomial: [0, 15 + 30 * scatter(k)] },
      })),
  };
}

const kase = mesh(Number(process.argv[2] ?? 100));
const { constraints, lossesMw } = dispatch(kase, await loadSolver(), { losses: true, security: 'all' });
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
const peakMb = Math.round((maxRSS * 1024) / 1e6);
const { buses, branches, units } = kase;
console.log(`${buses.length} buses, ${branches.length} branches and contingencies, ${units.length} units`);
console.log(`${constraints.length} binding limits, ${lossesMw.toFixed(0)} MW of losses`);
console.log(`${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s of processor time, ${peakMb} MB at the peak`);
if (peakMb > MEMORY_LIMIT_MB) process.exitCode = 1;
