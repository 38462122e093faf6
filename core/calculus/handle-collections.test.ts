import { expect, test } from 'vitest';
import { handleMap, handleSet } from './handle-collections.js';
import { Name } from './name.js';

test.each([3, 40])('%i handles are sorted and kept once, each with its last entry', (count) => {
  const main = Name.root('thread');
  const names = Array.from({ length: count }, (_, number) => main.child('ref', number));
  const early = names.toReversed().map((name) => [name, 'early']);
  const late = names.toReversed().map((name) => [name, 'late']);
  const entries = handleMap([...early, ...late]).map(([name, entry]) => [name.number, entry]);
  expect(entries).toEqual(names.map(({ number }) => [number, 'late']));
  const members = handleSet([...names.toReversed(), ...names]).map(({ number }) => number);
  expect(members).toEqual(names.map(({ number }) => number));
});
