// Stops a run of the three-bus case, sends it a bad meter reading, repairs it, and reruns its last ten minutes.
//   node examples/api/repair.mjs examples/three-bus
import { mkdirSync, writeFileSync } from 'node:fs';
import { loadCase, RefusedChangeError } from 'lbmp';

function reading(mw) {
  mkdirSync('real-time', { recursive: true });
  writeFileSync('real-time/metered-output-mw.csv', `time,end,Hydro\n2019-07-16 23:40,2019-07-16 23:45,${mw}\n`);
  return 'real-time/metered-output-mw.csv';
}

const stop = new AbortController();
const kase = await loadCase(process.argv[2]);
const run = await kase.run({
  batch: true,
  signal: stop.signal,
  onProgress: ({ intervalsPosted }) => intervalsPosted > 0 && stop.abort(),
});
console.log(`After the signal: ${(await run.status()).state}`);

await run.send({ data: reading(9000) });
console.log(`After resuming: ${(await run.resume()).state} at ${(await run.details()).waitsAt}`);

for (const mw of [8000, 240]) {
  try {
    console.log(`With ${mw} MW: ${(await run.fix({ correction: reading(mw) })).state}`);
  } catch (error) {
    if (!(error instanceof RefusedChangeError)) throw error;
    console.log(`With ${mw} MW: refused`);
  }
}

const branch = await run.rerun({ from: '23:50', settings: { 'network.shortageCost': 2000 } });
const { state, amendments } = await branch.details();
console.log(`The rerun from ${amendments.at(-1).from}: ${state}`);
