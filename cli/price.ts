import type { MatpowerCase } from '../formats/matpower/read.js';
import { posted } from '../market/numbers.js';
import type { Dispatch } from '../market/standalone/dispatch.js';
import { defineCommand, note, type Outcome, type Register, report } from './command.js';
import { amount, count, dollars, paragraphs, printable, table } from './text/format.js';

interface PriceOptions {
  losses?: boolean;
  n1?: boolean;
}

export const registerPrice: Register = (program) => {
  defineCommand(
    program,
    'price',
    'dispatch a MATPOWER case once, and price every bus',
    'lbmp price case118.m --losses --n-1',
  )
    .argument('<file>', 'a MATPOWER .m file; its units run as it says')
    .option('--losses', 'dispatch and price marginal losses')
    .option('--n-1', 'also hold every branch to rateC after the loss of any one branch')
    .action(async (path, options) => report(await price(path, options), options));
};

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

function describe(kase: MatpowerCase, result: Dispatch, feasible: boolean): string {
  const prices = result.prices.map(({ lbmp, energy, losses, congestion }, k) => [
    kase.buses[k].id,
    ...[lbmp, energy, losses, congestion].map((value) => amount(value, 2)),
  ]);
  const limits = result.constraints.map(({ facility, contingency, flowMw, limitMw, shadowPrice }) => [
    facility,
    contingency ?? 'base case',
    ...[flowMw, limitMw, shadowPrice].map((value) => amount(value, 2)),
  ]);
  const lbmps = result.prices.map(({ lbmp }) => lbmp).sort((a, b) => a - b);
  const losses = result.lossesMw === 0 ? '' : `, with ${amount(result.lossesMw, 1)} MW of losses`;
  return paragraphs(
    table('lrrrr', [['Bus', 'LBMP', 'Energy', 'Losses', 'Congestion'], ...prices]),
    limits.length > 0 && table('llrrr', [['Binding branch', 'When', 'Flow MW', 'Limit MW', 'Shadow price'], ...limits]),
    `Cost ${dollars(result.cost, 2)} an hour${losses}. LBMPs run from ${dollars(lbmps[0], 2)} to ${dollars(lbmps[lbmps.length - 1], 2)}/MWh.`,
    !feasible && 'The case is infeasible: see the warnings.',
  );
}

export async function price(path: string, options: PriceOptions): Promise<Outcome> {
  const [{ readMatpower }, { dispatch }, { loadSolver }] = await Promise.all([
    import('../formats/matpower/read.js'),
    import('../market/standalone/dispatch.js'),
    import('../infra/solver/highs.js'),
  ]);
  const kase = await readMatpower(path);
  const network = { losses: options.losses ?? false, security: options.n1 ? 'all' : 'none' } as const;
  const result = dispatch({ ...kase, dcLines: [] }, await loadSolver(), network);
  const slacks = slackWarnings(result);
  const warnings = [...caseWarnings(kase, options), ...result.splits.map(({ message }) => message), ...slacks];
  for (const warning of warnings) note(`Warning: ${printable(warning)}`);
  const json = {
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
  return { json, text: describe(kase, result, json.feasible) };
}
