import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Tests here get the compiled program and a shared Temporal server. */
const SYSTEM = ['tests/{cli,console,runs,workflows}/**/*.test.ts', 'tests/infra/{temporal,threads}/**/*.test.ts'];

/** Too slow for `npm test`. `npm run test:long` and CI run them, with what system tests get. */
const LONG = ['tests/**/*.long.test.ts'];

/** With no earlier run to go by, Vitest starts the largest files first. These are small, and take minutes each. */
const SLOWEST = /(new-york-\d+-\d+|plexos|market-cases)\.long/;

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (SLOWEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const ON_A_SERVER = { globalSetup: 'tests/support/shared-server.ts', testTimeout: 600_000, hookTimeout: 600_000 };

export default defineConfig({
  resolve: {
    alias: [
      {
        find: /^@temporalio\/workflow$/,
        replacement: fileURLToPath(new URL('tests/support/in-process.ts', import.meta.url)),
      },
    ],
  },
  test: {
    // A run's own server and threads fill the other core.
    maxWorkers: 2,
    sequence: { sequencer: SlowestFirst },
    setupFiles: 'tests/support/tune-v8.ts',
    reporters: ['default', './tests/support/skipped-reporter.ts'],
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['tests/**/*.test.ts'],
          exclude: [...SYSTEM, ...LONG],
          // Files share a process, so that the engine is loaded and compiled once. None may mock a module.
          isolate: false,
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      { extends: true, test: { name: 'system', include: SYSTEM, exclude: LONG, ...ON_A_SERVER } },
      { extends: true, test: { name: 'long', include: LONG, ...ON_A_SERVER } },
    ],
  },
});
