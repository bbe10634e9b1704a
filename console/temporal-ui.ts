import { join } from 'node:path';
import { loadClientConnectConfig } from '@temporalio/envconfig';
import { homeFolder } from '../infra/home.js';
import { isServing, latestClaim } from '../infra/temporal/keeper-claim.js';
import { leaseLocalServer } from '../infra/temporal/local-server.js';

function workflowsAt(uiUrl: string, namespace: string): string {
  return `${uiUrl.replace(/\/+$/, '')}/namespaces/${encodeURIComponent(namespace)}/workflows/`;
}

/** Where workflows' pages begin in the web UI of the user's own cluster. */
export function clusterWorkflows(uiUrl: string): string {
  return workflowsAt(uiUrl, loadClientConnectConfig().namespace ?? 'default');
}

/** The same for this folder's server, if a command has it running. Its port changes with each start. */
export async function localWorkflows(): Promise<string | undefined> {
  const { claim } = await latestClaim(join(homeFolder(), 'temporal'));
  if (!(await isServing(claim?.serverPid, claim?.serverPort))) return undefined;
  const lease = await leaseLocalServer(homeFolder(), () => undefined).catch(() => undefined);
  await lease?.release();
  return lease && workflowsAt(lease.uiUrl, 'default');
}
