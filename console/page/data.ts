import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { Report } from '../report.js';
import { addressOf, type Params } from '../views/address.js';
import type { Views } from '../views/read-view.js';

const POLL_MS = 2000;

/** Set when this page is a saved report, which carries its views with it and has no server. */
export const report: Report | undefined =
  JSON.parse(document.getElementById('report')?.textContent ?? 'null') ?? undefined;

/** Changes whenever the run on show has moved on, and so makes its views load again. */
export const RunProgress = createContext('');

export interface Loading<T> {
  data?: T;
  error?: string;
  /** `data` is still that of the address before. */
  stale?: boolean;
  retry(): void;
}

async function load(address: string): Promise<unknown> {
  if (report) {
    if (Object.hasOwn(report.views, address)) return report.views[address];
    throw new Error('This report does not hold that page. "lbmp console" shows every interval of the run.');
  }
  const response = await fetch(`api/${address}`).catch(() => {
    throw new Error('The console\'s server does not answer. Start it again with "lbmp console".');
  });
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

/** Loads a view, and goes on loading it for as long as `pollWhile` says that it can change. */
export function useView<Name extends keyof Views>(
  name: Name,
  params: Params,
  pollWhile?: (data: Views[Name]) => boolean,
): Loading<Views[Name]> {
  const address = addressOf(name, params);
  const progress = useContext(RunProgress);
  const [tries, setTries] = useState(0);
  const [state, setState] = useState<{ address?: string; progress?: string; data?: Views[Name]; error?: string }>({});
  const retry = (): void => setTries((count) => count + 1);

  useEffect(() => {
    let timer: number | undefined;
    let wanted = true;
    const finish = (outcome: { data?: Views[Name]; error?: string }): void => {
      if (!wanted) return;
      setState((before) => ({
        address,
        progress,
        data: before.address === address ? before.data : undefined,
        ...outcome,
      }));
      if (!report && pollWhile && (!outcome.data || pollWhile(outcome.data))) timer = window.setTimeout(retry, POLL_MS);
    };
    load(address).then(
      (data) => finish({ data: data as Views[Name] }),
      (error: Error) => finish({ error: error.message }),
    );
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [address, tries]);

  // A view catches up with its run only between loads, so that a slow one is never cut short by the run moving on.
  const stale = state.address !== address;
  const behind = !stale && state.progress !== progress;
  useEffect(() => void (behind && retry()), [behind, state]);

  return { data: state.data, error: stale ? undefined : state.error, stale, retry };
}
