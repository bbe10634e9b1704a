import { type MatpowerCase, readMatpower } from '../formats/matpower/read.js';
import { loadSolver } from '../infra/solver/highs.js';
import { posted } from '../market/numbers.js';
import { type Dispatch, dispatch } from '../market/standalone/dispatch.js';
import { amount } from '../market/words.js';
import type { Price } from './results.js';
import { count } from './words.js';

export interface PriceOptions {
  losses?: boolean;
  n1?: boolean;
}

export interface PricedDispatch {
  /** In dollars an hour. */
  cost: number;
  /** False when no dispatch meets every limit, so that penalties set the prices. */
  feasible: boolean;
  lossesMw: number;
  buses: (Price & { id: number })[];
  generators: { id: string; bus: number; outputMw: number }[];
  branches: { id: string; flowMw: number }[];
  constraints: Dispatch['constraints'];
  warnings: string[];
}

function caseWarnings({ warnings, dcLines, branches }: MatpowerCase, { n1 }: PriceOptions): string[] {
  const lines = dcLines.filter(({ inService }) => inService).length;
  const unrated = branches.filter((b) => n1 && b.inService && b.normalMw !== null && b.emergencyMw === null).length;
  return [
    ...warnings,
    lines > 0 && `${count(lines, 'DC line')} left out, as in MATPOWER by default.`,
    unrated > 0 &&
      `rateC is 0 on ${count(unrated, 'rated branch', 'rated branches')}: no limit holds there after a contingency.`,
  ].filter((warning) => warning !== false);
}

function slackWarnings({ shedMw, overgenerationMw, constraints }: Dispatch): string[] {
  const overloads = new Map(constraints.map(({ facility, violationMw }) => [facility, violationMw]));
  const slacks: [number, string][] = [
    [shedMw, 'of load could not be served'],
    [overgenerationMw, 'of output could not be absorbed'],
    ...[...overloads].map(([facility, mw]): [number, string] => [mw, `over the limit of branch ${facility}`]),
  ];
  const used = slacks.filter(([mw]) => mw > 0).map(([mw, what]) => `${amount(mw, 4)} MW ${what}.`);
  return used.length === 0 ? [] : [...used, 'No dispatch meets every limit, so penalties set these prices.'];
}

/** Dispatches a MATPOWER case once, and prices every bus. */
export async function priceMatpower(path: string, options: PriceOptions): Promise<PricedDispatch> {
  const kase = await readMatpower(path);
  const network = { losses: options.losses ?? false, security: options.n1 ? 'all' : 'none' } as const;
  const result = dispatch({ ...kase, dcLines: [] }, await loadSolver(), network);
  const slacks = slackWarnings(result);
  const warnings = [...caseWarnings(kase, options), ...result.splits.map(({ message }) => message), ...slacks];
  return {
    cost: posted(result.cost),
    feasible: slacks.length === 0,
    lossesMw: result.lossesMw,
    buses: result.prices.map(({ lbmp, energy, losses, congestion }, k) => ({
      id: Number(kase.buses[k].id),
      lbmp,
      energy,
      losses,
      congestion,
    })),
    generators: kase.units.map(({ id, bus }, k) => ({ id, bus: Number(bus), outputMw: posted(result.outputsMw[k]) })),
    branches: kase.branches.map(({ id }, k) => ({ id, flowMw: posted(result.flowsMw[k]) })),
    constraints: result.constraints,
    warnings,
  };
}
