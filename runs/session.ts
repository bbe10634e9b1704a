import { connect, type Session } from '../infra/temporal/client.js';
import { findCluster } from '../infra/temporal/cluster.js';

/** Takes what the local Temporal server has to say while it is fetched and started. */
export type OnServerNote = (line: string) => void;

/** For an operation that calls Temporal and hosts no worker. */
export async function withSession<T>(onServerNote: OnServerNote, work: (session: Session) => Promise<T>): Promise<T> {
  const cluster = await findCluster(onServerNote);
  try {
    const session = await connect(cluster);
    return await work(session).finally(session.close);
  } finally {
    await cluster.release();
  }
}
