// Bills this folder's first run again with corrected meter readings, and shows what that moved.
//   node examples/api/billing.mjs meters.csv
import { listRuns, openRun } from 'lbmp';

const { runs } = await listRuns();
const run = await openRun(runs[0].run);
const { version } = await run.rebill({ meters: process.argv[2], reason: 'Billing meters' });

const { invoices, reason } = await run.invoices();
console.log(
  `Version ${version}: ${reason}. The invoices sum to ${invoices.reduce((sum, { cents }) => sum + cents, 0)}`,
);

for (const settlement of [version - 1, version]) {
  const lines = (await run.ledger({ settlement })).filter(({ charge }) => charge === 'withdrawal-above-schedule');
  console.log(
    `Version ${settlement} charges $${lines.reduce((sum, { cents }) => sum - cents, 0) / 100} for extra load`,
  );
}
