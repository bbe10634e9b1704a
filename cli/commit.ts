import { InvalidArgumentError } from 'commander';
import { roundTo, sumOf } from '../market/numbers.js';
import type { Commitment } from '../market/standalone/commitment.js';
import { amount, dollars } from '../market/words.js';
import { count } from '../runs/words.js';
import { defineCommand, note, type Outcome, type Register, report, warn } from './command.js';
import { paragraphs, table } from './text/format.js';

function gapOf(text: string): number {
  const gap = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (/\d/.test(text) && gap >= 0 && gap <= 0.5) return gap;
  throw new InvalidArgumentError('Give a share from 0 to 0.5, such as 0.01 or 1%.');
}

export const registerCommit: Register = (program) => {
  defineCommand(
    program,
    'commit',
    'solve one PGLib-UC unit commitment',
    'lbmp commit rts_gmlc/2020-07-06.json --gap 0.005',
  )
    .argument('<file>', 'a PGLib-UC .json file')
    .option('--gap <share>', 'stop when the cost is within this share of the bound', gapOf, 0.01)
    .action(async (path, options) => report(await commit(path, options.gap), options));
};

const percent = (share: number): string => `${amount(100 * share, 3)}%`;

function warningsOf({ hours, gap }: Commitment, target: number): string[] {
  const slack = (mw: number, t: number, what: string): string[] =>
    mw > 0 ? [`Hour ${t + 1}: ${amount(mw, 3)} MW ${what}. Its penalty is in the cost.`] : [];
  return [
    ...hours.flatMap((hour, t) => [
      ...slack(hour.shedMw, t, 'of load could not be served'),
      ...slack(hour.overgenerationMw, t, 'of output could not be absorbed'),
      ...slack(hour.reserveShortMw, t, 'of reserve could not be held'),
    ]),
    ...(gap > target + 1e-6
      ? [`The search stopped at a gap of ${percent(gap)}, above the ${percent(target)} asked for.`]
      : []),
  ];
}

async function commit(path: string, target: number): Promise<Outcome> {
  const [{ readPglibUc }, { commitUnits }, { loadSolver }] = await Promise.all([
    import('../formats/pglib-uc/read.js'),
    import('../market/standalone/commitment.js'),
    import('../infra/solver/highs.js'),
  ]);
  const kase = await readPglibUc(path);
  note(`Committing ${count(kase.thermal.length, 'thermal unit')} over ${count(kase.loadMw.length, 'hour')}.`);
  const solver = await loadSolver();
  const result = commitUnits(kase, solver, target);
  const warnings = warningsOf(result, target);
  warnings.forEach(warn);
  const { cost, bound, gap, units } = result;
  const thermal = units.slice(0, kase.thermal.length);
  const rows = kase.loadMw.map((loadMw, t) =>
    [t + 1, loadMw, sumOf(thermal, (unit) => unit.outputMw[t]), sumOf(thermal, (unit) => Number(unit.on[t]))].map(
      (value) => amount(value),
    ),
  );
  return {
    json: {
      cost: roundTo(cost, 2),
      bound: roundTo(bound, 2),
      gap,
      warnings,
      solverMemoryBytes: solver.memoryBytes(),
      units,
    },
    text: paragraphs(
      table('rrrr', [['Hour', 'Load MW', 'Thermal MW', 'Units on'], ...rows]),
      `Cost ${dollars(cost, 2)}. No commitment costs under ${dollars(bound, 2)}: a gap of ${percent(gap)}.`,
    ),
  };
}
