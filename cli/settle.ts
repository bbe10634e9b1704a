import { InvalidArgumentError } from 'commander';
import { dollars } from '../market/words.js';
import type { BillCheck } from '../runs/billing/shadow.js';
import { count } from '../runs/words.js';
import { collect, defineCommand, type Register, report, warn } from './command.js';
import { paragraphs, table, wroteText } from './text/format.js';

function tolerance(text: string): number {
  if (/^\d+(\.\d{1,2})?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give dollars and cents, such as 0.05.');
}

export const registerSettle: Register = (program) => {
  const description = "work out one participant's bill from NYISO's posted prices, and check the ISO's amounts";
  defineCommand(program, 'settle', description, 'lbmp settle examples/shadow-settlement --out bill')
    .argument('<folder>', "the participant's positions, schedules and meter readings")
    .option(
      '--prices <path>',
      "one of NYISO's price files, or a zip or folder of them; may be repeated (default: FOLDER/prices)",
      collect,
    )
    .option('--customer <name>', "the name on the invoice (default: the folder's)")
    .option('--tolerance <usd>', "the most by which a line may differ from the ISO's and still agree", tolerance, 0)
    .option('--out <dir>', 'write the ledger, the invoices and the check there')
    .action(async (folder, options) => {
      const { settleParticipant } = await import('../runs/billing/shadow.js');
      const { invoiceText } = await import('./text/invoices.js');
      const bill = await settleParticipant(folder, options, warn);
      const text = paragraphs(...bill.invoices.map(invoiceText), bill.check && checkText(bill.check), wroteText(bill));
      report({ json: bill, text: text || 'These positions give no charge and no payment.' }, options);
    });
};

function checkText({ agreed, differing, unchecked }: BillCheck): string {
  const usd = (cents: number | undefined): string => (cents === undefined ? 'not billed' : dollars(cents / 100, 2));
  const rows = differing.map(({ start, charges, item = '', cents, ownCents = 0 }) => [
    ...[start.slice(0, 16).replace('T', ' '), charges.join(' + '), item],
    ...[cents, ownCents, (cents ?? 0) - ownCents].map(usd),
  ]);
  const heading = `Against the ISO's bill: ${count(agreed, 'line agrees', 'lines agree')}, ${count(differing.length, 'differs', 'differ')}.`;
  return [
    heading,
    ...(rows.length > 0
      ? [table('lllrrr', [['From', 'Charge', 'Position', 'ISO', 'Worked out', 'Difference'], ...rows])]
      : []),
    ...(unchecked.length > 0
      ? [
          `Not checked, since these figures cannot give them: ${[...new Set(unchecked.flatMap(({ charges }) => charges))].join(', ')}.`,
        ]
      : []),
  ].join('\n');
}
