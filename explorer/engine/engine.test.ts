import { expect, test } from 'vitest';
import { heap, modelFor, sharedMemory } from '../../test/support/shared-memory.js';
import { explore } from '../explore.js';

test('a rule is not called again for cells that only its claim of safety reads', () => {
  const calls = { apply: 0, safe: 0 };
  const counted = (load) => ({
    ...load,
    apply(...args) {
      calls.apply++;
      return load.apply(...args);
    },
    safe(state) {
      calls.safe++;
      return state.keys(heap).some((location) => state.get(heap, location) === 'never');
    },
    footprint: undefined,
  });
  const rules = sharedMemory.rules.map((each) => (each.name === 'load' ? counted(each) : each));
  const program = `(def fixed (cell 7)) (def busy (cell 0))
    (def writer (spawn (dotimes [i 5] (store busy (inc i)))))
    (def reader (spawn (deref fixed)))
    (wait writer) [(wait reader) fixed busy]`;
  const { outcomes } = explore(modelFor(program, { ...sharedMemory, rules }));
  expect(outcomes.map(({ text }) => text)).toEqual(['[7 7 5]']);
  expect(calls.apply).toBe(1);
  expect(calls.safe).toBeGreaterThan(1);
});
