import { configDefaults, defineConfig } from 'vitest/config';

/** The runtime numbers its steps and records as they are loaded, so each of its tests needs fresh modules. */
const usingRuntime = [
  '**/runtime/**/*.test.ts',
  'workbench/running/*.test.ts',
  '**/runtime-*.test.ts',
  'test/workloads.test.ts',
];

export default defineConfig({
  test: {
    testTimeout: 120_000,
    maxWorkers: '100%',
    projects: [
      { extends: true, test: { name: 'runtime', include: usingRuntime } },
      {
        extends: true,
        test: { name: 'rules', exclude: [...configDefaults.exclude, ...usingRuntime], isolate: false },
      },
    ],
  },
});
