import { note } from '../cli/command.js';
import { connect, type Session } from '../infra/temporal/client.js';
import { findCluster } from '../infra/temporal/cluster.js';

/** For a command that has a word with Temporal and hosts no worker. */
export async function withSession<T>(work: (session: Session) => Promise<T>): Promise<T> {
  const cluster = await findCluster(note);
  try {
    const session = await connect(cluster);
    return await work(session).finally(session.close);
  } finally {
    await cluster.release();
  }
}
