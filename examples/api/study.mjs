// Runs a case under two editions of the tariff at once, and compares the runs.
//   node examples/api/study.mjs examples/three-bus
import { compare, runStudy } from 'lbmp';

const { runs } = await runStudy(process.argv[2], { vary: { tariff: ['2013', '2018'] }, batch: true });
for (const { settings, run } of runs) console.log(`${settings.tariff}: ${(await run.status()).state}`);

const { dayAhead } = await compare(runs[0].run, runs[1].run);
console.log(`The day-ahead cost goes from $${dayAhead.cost.a} to $${dayAhead.cost.b}`);
