import { setFlagsFromString } from 'node:v8';

/** These hold for the whole process, so only commands call it. */
export function tuneV8(): void {
  // Node 20 optimises a function as soon as it is warm, in every thread apart, and in a day's run that took a quarter
  // of all CPU time. This has it wait for those that are hot.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=800000');
  // On a large machine each thread's heap may otherwise grow to four times what it holds, as it does over some weeks.
  setFlagsFromString('--heap-growing-percent=60');
}
