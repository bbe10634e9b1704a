import { amount, dollars } from '../market/words.js';
import type { PricedDispatch } from '../runs/price.js';
import { defineCommand, type Register, report, warn } from './command.js';
import { paragraphs, table } from './text/format.js';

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
    .action(async (path, options) => {
      const result = await (await import('../runs/price.js')).priceMatpower(path, options);
      result.warnings.forEach(warn);
      report({ json: result, text: describe(result) }, options);
    });
};

function describe(result: PricedDispatch): string {
  const prices = result.buses.map(({ id, lbmp, energy, losses, congestion }) => [
    String(id),
    ...[lbmp, energy, losses, congestion].map((value) => amount(value, 2)),
  ]);
  const limits = result.constraints.map(({ facility, contingency, flowMw, limitMw, shadowPrice }) => [
    facility,
    contingency ?? 'base case',
    ...[flowMw, limitMw, shadowPrice].map((value) => amount(value, 2)),
  ]);
  const lbmps = result.buses.map(({ lbmp }) => lbmp).sort((a, b) => a - b);
  const losses = result.lossesMw === 0 ? '' : `, with ${amount(result.lossesMw, 1)} MW of losses`;
  return paragraphs(
    table('lrrrr', [['Bus', 'LBMP', 'Energy', 'Losses', 'Congestion'], ...prices]),
    limits.length > 0 && table('llrrr', [['Binding branch', 'When', 'Flow MW', 'Limit MW', 'Shadow price'], ...limits]),
    `Cost ${dollars(result.cost, 2)} an hour${losses}. LBMPs run from ${dollars(lbmps[0], 2)} to ${dollars(lbmps[lbmps.length - 1], 2)}/MWh.`,
    !result.feasible && 'The case is infeasible: see the warnings.',
  );
}
