import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';

// vitest.config.ts puts this in the place of '@temporalio/workflow', so that the source of workflows/ runs as plain
// functions. There are no retries, timers or histories: tests of those use a server and the compiled bundle.

export * from '../../node_modules/@temporalio/workflow/lib/index.js';

export interface Host {
  /** Every activity, local or not. */
  activity(name: string, args: unknown[], workflowId: string): Promise<unknown>;
  /** A child that this accepts is not started, and the whole run ends there. */
  stopsAt(workflow: string, input): boolean;
}

class Stopped extends Error {}

class ContinuedAsNew extends Error {
  constructor(readonly args: unknown[]) {
    super();
  }
}

const current = new AsyncLocalStorage();

/** What passes between workflows and activities goes as JSON. */
const sent = (value) => (value === undefined ? undefined : JSON.parse(JSON.stringify(value)));

function begin(run, workflow, workflowId, args) {
  const handlers = new Map();
  const execute = (own) =>
    workflow(...own.map(sent)).catch((error) =>
      error instanceof ContinuedAsNew ? execute(error.args) : Promise.reject(error),
    );
  const result = current.run({ run, workflowId, handlers }, execute, args).then(sent);
  // Its parent may ask for the result later.
  result.catch(() => undefined);
  return { result: () => result, signal: async ({ name }, ...values) => handlers.get(name)(...values.map(sent)) };
}

/** Gives the workflow's result, or undefined when the host stopped it. */
export async function runInProcess(host: Host, workflow, workflowId: string, input) {
  const run = { host, hasEnded: false };
  try {
    return await begin(run, workflow, workflowId, [input]).result();
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
  } finally {
    run.hasEnded = true;
  }
}

function running() {
  const execution = current.getStore();
  if (execution.run.hasEnded) throw new Stopped();
  return execution;
}

export async function startChild(workflow, { workflowId, args }) {
  const { run } = running();
  if (run.host.stopsAt(workflow.name, args[0])) throw new Stopped();
  return begin(run, workflow, workflowId, args);
}

export async function executeChild(workflow, options) {
  return (await startChild(workflow, options)).result();
}

export async function continueAsNew(...args) {
  throw new ContinuedAsNew(args);
}

export async function scheduleActivity(name, args) {
  const { run, workflowId } = running();
  return sent(await run.host.activity(name, args.map(sent), workflowId));
}

export const scheduleLocalActivity = scheduleActivity;

export function proxyLocalActivities() {
  const activityNamed =
    (_, name) =>
    (...args) =>
      scheduleActivity(name, args);
  return new Proxy({}, { get: activityNamed });
}

export function setHandler({ name }, handler) {
  running().handlers.set(name, handler);
}

export async function condition(isMet, timeout?) {
  if (timeout !== undefined) throw new Error('A workflow that keeps time needs a Temporal server.');
  while (running() && !isMet()) await nextTurn();
}

export const allHandlersFinished = () => true;
export const patched = () => true;
