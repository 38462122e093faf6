import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare } from './compare.js';
import { Keyword } from './keyword.js';
import { SortedMap } from './sorted-map.js';
import { SortedSet } from './sorted-set.js';
import { Vector } from './vector.js';

const KEYS = 1500;
const kinds = [(n) => n, String, (n) => Keyword.of(`k${n}`), (n) => Vector.from([n % 7, n])];
const orderedKeys = Array.from({ length: KEYS }, (_, n) => kinds[n % kinds.length](n)).sort(compare);

/** Runs of additions or removals, long enough to split and join branches. */
const runs = fc.array(
  fc.record({ adds: fc.boolean(), start: fc.nat(KEYS), stride: fc.nat(40), count: fc.nat(KEYS) }),
  { maxLength: 8 },
);

function ranksOf({ start, stride, count }) {
  return Array.from({ length: count }, (_, step) => (start + step * stride) % KEYS);
}

describe('sorted collections', () => {
  it('a map agrees with a table of its keys, and so does every earlier version', () => {
    const property = fc.property(runs, (script) => {
      let map = SortedMap.empty;
      const model = new Array(KEYS).fill(undefined);
      const versions = script.map((run, value) => {
        for (const rank of ranksOf(run)) {
          map = run.adds ? map.set(orderedKeys[rank], value) : map.delete(orderedKeys[rank]);
          model[rank] = run.adds ? value : undefined;
        }
        return [map, model.slice()];
      });
      for (const [version, values] of versions) {
        const keys = orderedKeys.filter((_, rank) => values[rank] !== undefined);
        expect(version.size).toBe(keys.length);
        expect(orderedKeys.map((key) => version.get(key))).toEqual(values);
        expect(version.values()).toEqual(values.filter((value) => value !== undefined));
        expect(keys.every((key, rank) => version.entryAt(rank)[0] === key)).toBe(true);
      }
    });
    fc.assert(property, { numRuns: 40 });
  });

  it.each([0, 1, 16, 17, 33, 512, 513, KEYS])(
    'a set built at once from %i members can be changed',
    (size) => {
      const members = orderedKeys.slice(0, size);
      const set = SortedSet.fromSorted(members);
      expect(compare(set, SortedSet.from(members))).toBe(0);
      expect(members.every((member) => set.has(member))).toBe(true);
      expect(members.reduce((rest, member) => rest.delete(member), set).size).toBe(0);
      expect(orderedKeys.reduce((all, member) => all.add(member), set).toArray()).toEqual(orderedKeys);
    },
  );

  it('a set agrees with a Set', () => {
    const property = fc.property(runs, (script) => {
      let set = SortedSet.empty;
      const model = new Set();
      for (const run of script) {
        for (const member of ranksOf(run)) {
          set = run.adds ? set.add(member) : set.delete(member);
          model[run.adds ? 'add' : 'delete'](member);
        }
      }
      expect(set.toArray()).toEqual([...model].sort((a, b) => a - b));
    });
    fc.assert(property, { numRuns: 40 });
  });
});
