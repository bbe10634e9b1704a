import { EXIT } from './command.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm passes on a Ctrl-C that the terminal has already sent here, so one press can arrive twice. */
const ECHO_MS = 500;

/** The first Ctrl-C asks the work to stop. A second leaves at once, which loses nothing either. */
export async function untilStopped(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const stop = new AbortController();
  let askedAtMs: number | undefined;
  const onSignal = (): void => {
    askedAtMs ??= Date.now();
    if (Date.now() - askedAtMs > ECHO_MS) process.exit(EXIT.interrupted);
    stop.abort();
  };
  for (const name of STOP_SIGNALS) process.on(name, onSignal);
  try {
    await work(stop.signal);
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, onSignal);
  }
}
