import { loadClientConnectConfig } from '@temporalio/envconfig';
import type { NativeConnectionOptions } from '@temporalio/worker';
import { homeFolder } from '../home.js';
import { leaseLocalServer } from './local-server.js';

export interface Cluster {
  connectionOptions: Pick<NativeConnectionOptions, 'address' | 'tls' | 'metadata'> & { apiKey?: string };
  namespace: string;
  /** Which server this is, for the user. It holds no secret. */
  description: string;
  /** Set for the local server alone. */
  uiUrl?: string;
  release(): Promise<void>;
}

/** The user's own cluster, when the environment or a profile names one; otherwise the local server. */
export async function findCluster(say: (line: string) => void): Promise<Cluster> {
  const { connectionOptions, namespace = 'default' } = loadClientConnectConfig();
  const { address, tls, apiKey, metadata } = connectionOptions;
  if (address) {
    const description = `your cluster at ${address}, namespace ${namespace}`;
    const release = async (): Promise<void> => undefined;
    return { connectionOptions: { address, tls, apiKey, metadata }, namespace, description, release };
  }
  const { address: localAddress, ...lease } = await leaseLocalServer(homeFolder(), say);
  return { connectionOptions: { address: localAddress }, namespace: 'default', ...lease };
}
