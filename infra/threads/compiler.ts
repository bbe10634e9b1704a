import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 optimises a function as soon as it is warm, in every thread apart, and in a day's run that took a quarter
 * of all CPU time. This has it wait for those that are hot. It holds for the whole process, so only commands call it.
 */
export function optimiseOnlyHotCode(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=800000');
}
