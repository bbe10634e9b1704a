// Reads this folder's first run: its costs, a schedule, the reasons for a price, the steps behind it, and an audit.
//   node examples/api/results.mjs 17:35 CITY results
import { listRuns, openRun } from 'lbmp';

const [time, location, folder] = process.argv.slice(2);
const { runs } = await listRuns();
const run = await openRun(runs[0].run);

const { intervalsPosted, intervals } = await run.details();
const [day] = (await run.summary()).days;
console.log(`${day.date}: ${intervalsPosted} of ${intervals} intervals, at a cost of $${day.realTimeCost}`);

const interval = await run.history(time);
console.log(`Steps: ${interval.activities.map(({ name }) => name).join(', ')}`);

for (const { start, kind, resource, mw } of await run.schedules(day.date, 'real-time')) {
  if (start === interval.start && kind === 'generator') console.log(`${resource}: ${mw} MW`);
}

const { total, parts } = await run.explain(time, { location });
console.log(`$${total.amount} = ${parts.flatMap(({ amount }) => (amount === 0 ? [] : `$${amount}`)).join(' + ')}`);

console.log((await run.audit()).passed ? 'The audit passed' : 'The audit failed');

const files = await run.export(folder, { parquet: true });
console.log(`Wrote ${files.filter((name) => name.startsWith('prices-rt')).join(', ')} and more`);
