import { configDefaults, defineConfig } from 'vitest/config';

/** The runtime numbers its steps and records as they are loaded, so each of its tests needs fresh modules. */
const usingRuntime = [
  '**/runtime/**/*.test.ts',
  'workbench/running/*.test.ts',
  '**/runtime-*.test.ts',
  'test/workloads.test.ts',
];

/** What `npm test` leaves to `npm run test:long`: proofs, audits, stress, tests that wait for limits, and the manual. */
const long = [
  'proofs-as-tests/**/*.test.ts',
  'calculi/*/runtime/runtime.test.ts',
  'test/cli/{audit,fuzz,jobs,limits,watch}.test.ts',
  'test/clojure-refs.test.ts',
  'test/docs.test.ts',
  'test/examples-audit.test.ts',
  'test/extensions/*.test.ts',
  'test/{shortcuts,symmetry}.test.ts',
  'test/workloads.test.ts',
];

const longUsingRuntime = [
  'proofs-as-tests/runtime-*.test.ts',
  'calculi/*/runtime/runtime.test.ts',
  'test/workloads.test.ts',
];

function project(name: string, include: string[], exclude: string[], isolate: boolean) {
  return {
    extends: true as const,
    test: { name, include, exclude: [...configDefaults.exclude, ...exclude], isolate },
  };
}

export default defineConfig({
  test: {
    testTimeout: 120_000,
    maxWorkers: '100%',
    projects: [
      project('quick-runtime', usingRuntime, long, true),
      project('quick', configDefaults.include, [...usingRuntime, ...long], false),
      project('long-runtime', longUsingRuntime, [], true),
      project('long', long, longUsingRuntime, false),
    ],
  },
});
