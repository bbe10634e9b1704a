import { defineConfig } from 'vitest/config';

/** Tests here get the compiled program and a shared Temporal server. */
const SYSTEM = ['tests/{cli,console,workflows}/**/*.test.ts', 'tests/infra/{temporal,threads}/**/*.test.ts'];

/** Dozens of whole days, which would take CI past its quarter of an hour. `npm run test:long` runs them. */
const LONG = ['tests/cli/{api,live,study}.test.ts', 'tests/bench/*.test.ts', 'tests/market/new-york.test.ts'];
const ON_A_SERVER = { globalSetup: 'tests/support/shared-server.ts', testTimeout: 600_000, hookTimeout: 600_000 };

export default defineConfig({
  test: {
    // A run's own server and threads fill the other core.
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['tests/**/*.test.ts'],
          exclude: [...SYSTEM, ...LONG],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      { test: { name: 'system', include: SYSTEM, exclude: LONG, ...ON_A_SERVER } },
      { test: { name: 'long', include: LONG, ...ON_A_SERVER } },
    ],
  },
});
