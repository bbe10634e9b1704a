import { InvalidArgumentError } from 'commander';
import { collect, defineCommand, type Register, report } from './command.js';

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
      report(await settleParticipant(folder, options), options);
    });
};
