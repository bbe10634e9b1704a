import { createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePorts, LOOPBACK, listen } from '../ports.js';
import { type DevServer, startDevServer } from './dev-server.js';
import { type Greeting, isServing, stakeClaim, type Title } from './keeper-claim.js';

// A small process that owns one folder's Temporal server. Each command holds a connection to it as a lease. The
// server is started again if it dies, and stopped when the last lease ends, even if that command was killed.

const FIRST_LEASE_TIMEOUT_MS = 10_000;
const START_ATTEMPTS = 3;

const [folder, binary] = process.argv.slice(2);
const leases = new Set<Socket>();
let server: DevServer | undefined;
let stopping = false;

async function stop(): Promise<never> {
  stopping = true;
  await server?.stop();
  process.exit();
}

async function start(title: Title, port: number, uiPort: number): Promise<void> {
  if (stopping) return;
  const started = startDevServer(binary, folder, { port, uiPort });
  server = started;
  await Promise.all([title.update({ ...claim, serverPid: started.pid, serverPort: port }), started.ready]);
  // Commands that hold leases know the address, so it stays the same.
  void started.exited.then(() => start(title, port, uiPort)).catch(stop);
}

async function serve(): Promise<Greeting> {
  const title = await stakeClaim(folder, claim);
  if (!title) return stop();
  const { serverPid, serverPort } = title.previous ?? {};
  // The keeper before was killed, and its server still has the database.
  if (serverPid && (await isServing(serverPid, serverPort))) process.kill(serverPid, 'SIGKILL');

  for (let attempt = 1; ; attempt++) {
    const [port, uiPort] = await freePorts(2);
    try {
      await start(title, port, uiPort);
      return { address: `${LOOPBACK}:${port}`, uiUrl: `http://${LOOPBACK}:${uiPort}`, binary };
    } catch (error) {
      // Another program may have taken a port in the meantime.
      await server?.stop();
      if (attempt === START_ATTEMPTS) return { error: (error as Error).message };
    }
  }
}

const leaseServer = createServer({ allowHalfOpen: true });
const claim = { pid: process.pid, port: await listen(leaseServer) };
const greeting = serve();

leaseServer.on('connection', (socket) => {
  // A command sends a byte to take a lease. A rival that only checks for life sends none.
  socket.once('data', async () => {
    if (stopping) return;
    leases.add(socket);
    socket.write(`${JSON.stringify(await greeting)}\n`);
  });
  const release = (): void => {
    // The last command's connection stays open until the server has gone, so that it can wait for that.
    if (leases.delete(socket) && leases.size === 0) void stop();
    else socket.destroy();
  };
  socket.once('end', release).on('error', release);
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);

await sleep(FIRST_LEASE_TIMEOUT_MS);
if (leases.size === 0) await stop();
