import { defineConfig } from 'vitest/config';

/** Tests here get the compiled program and a shared Temporal server. */
const SYSTEM = ['tests/{cli,console,workflows}/**/*.test.ts', 'tests/infra/{temporal,threads}/**/*.test.ts'];

export default defineConfig({
  test: {
    // A run's own server and threads fill the other core.
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['tests/**/*.test.ts'],
          exclude: SYSTEM,
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      {
        test: {
          name: 'system',
          include: SYSTEM,
          globalSetup: 'tests/support/shared-server.ts',
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
