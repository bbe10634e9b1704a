// Rehearses a live run and calls RTD-CAM while it goes on. Then puts a run on a queue. Both are cancelled.
//   node examples/api/live.mjs examples/three-bus
import { randomUUID } from 'node:crypto';
import { loadCase, openRun } from 'lbmp';

const kase = await loadCase(process.argv[2]);
const id = `live-${randomUUID()}`;

let going;
await new Promise((resolve, reject) => {
  going = kase.run({
    id,
    live: true,
    speed: 600,
    onProgress: ({ intervalsPosted }) => intervalsPosted > 0 && resolve(),
  });
  going.catch(reject);
});
const live = await openRun(id);
const { callAt } = await live.send({ cam: 'large-reserve-pickup', at: '17:32:30' });
console.log(`RTD-CAM is called for ${callAt}, and the run is ${(await live.status()).state}`);
await live.cancel();
console.log(`The live run is ${(await (await going).status()).state}`);

// `lbmp worker --queue studies` would serve this one.
const queued = await kase.run({ batch: true, queue: 'studies', detach: true });
console.log(`The queued run is ${(await queued.status()).state}`);
await queued.cancel();
