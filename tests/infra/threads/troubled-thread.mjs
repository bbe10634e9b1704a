import { threadId } from 'node:worker_threads';

/** A solver thread that does what its input says, and answers with its id. */
export default async function runStep({ input }) {
  if (input === 'crash') process.exit(1);
  if (input === 'hang') for (;;);
  if (input.endsWith('Error')) return { error: { name: input, message: 'no solution' }, memoryBytes: 2 ** 20 };
  return { output: threadId, memoryBytes: input === 'large' ? 2 ** 30 : 2 ** 20 };
}
