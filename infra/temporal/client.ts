import { Client, Connection } from '@temporalio/client';
import { LOCAL_RETENTION_DAYS, SEARCH_ATTRIBUTES } from '../../temporal.config.js';
import type { Cluster } from './cluster.js';

/** Temporal's IndexedValueType. */
const INDEXED_TYPES = { KEYWORD: 2, DATETIME: 6, KEYWORD_LIST: 7 } as const;

const CHECK_SETTINGS = 'Check TEMPORAL_ADDRESS, TEMPORAL_API_KEY and the TEMPORAL_TLS variables, or your profile.';

export interface Session {
  client: Client;
  /** Whether workflows may set the search attributes. */
  searchable: boolean;
  close(): Promise<void>;
}

/** Connects, and makes the namespace ready for runs. */
export async function connect(cluster: Cluster): Promise<Session> {
  const { namespace } = cluster;
  const connection = await Connection.connect(cluster.connectionOptions).catch((cause: Error) => {
    const remedy = cluster.uiUrl ? '' : `\n${CHECK_SETTINGS}`;
    throw new Error(`Could not reach Temporal, ${cluster.description}: ${cause.message}${remedy}`, { cause });
  });
  if (cluster.uiUrl) await raiseRetention(connection, namespace);
  const searchable = await registerSearchAttributes(connection, namespace);
  return { client: new Client({ connection, namespace }), searchable, close: () => connection.close() };
}

async function raiseRetention({ workflowService }: Connection, namespace: string): Promise<void> {
  const seconds = LOCAL_RETENTION_DAYS * 86_400;
  const { config } = await workflowService.describeNamespace({ namespace });
  if (Number(config?.workflowExecutionRetentionTtl?.seconds) >= seconds) return;
  // The protobuf encoder takes a plain number where its types ask for a Long.
  const workflowExecutionRetentionTtl = { seconds: seconds as never };
  await workflowService.updateNamespace({ namespace, config: { workflowExecutionRetentionTtl } });
}

/** Where a client may not register them, as on Temporal Cloud, they are used if an administrator has. */
async function registerSearchAttributes(connection: Connection, namespace: string): Promise<boolean> {
  const { operatorService, workflowService } = connection;
  const keys = Object.values(SEARCH_ATTRIBUTES);
  const query = keys.map(({ name }) => `${name} IS NOT NULL`).join(' AND ');
  const areUsable = (): Promise<boolean> =>
    workflowService.countWorkflowExecutions({ namespace, query }).then(
      () => true,
      () => false,
    );
  if (await areUsable()) return true;
  const searchAttributes = Object.fromEntries(keys.map(({ name, type }) => [name, INDEXED_TYPES[type]]));
  await operatorService.addSearchAttributes({ namespace, searchAttributes }).catch(() => undefined);
  return areUsable();
}
