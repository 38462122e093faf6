import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { equals } from '../../core/values/compare.js';
import { SortedMap } from '../../core/values/sorted-map.js';
import { SortedSet } from '../../core/values/sorted-set.js';
import type { Value } from '../../core/values/value.js';
import { Vector } from '../../core/values/vector.js';
import { elementOf, isAtOrBelow, type Lattice, semilatticeOf, top } from './lattice.js';
import { findBrokenLaw } from './properties.js';
import { deltasOf, elementWithDelta } from './thresholds.js';

const noCustomJoin = () => {
  throw new Error('a built-in lattice called a join');
};

const { lattice: builtInLattices } = fc.letrec<{ lattice: Lattice }>((tie) => ({
  lattice: fc.oneof(
    { maxDepth: 3 },
    fc.record({ kind: fc.constantFrom('max', 'ivar', 'set') }),
    fc.record({ kind: fc.constant('pair'), parts: fc.tuple(tie('lattice'), tie('lattice')) }),
    fc.record({ kind: fc.constant('map'), values: tie('lattice') }),
  ),
}));

function valuesOf(lattice: Lattice): fc.Arbitrary<Value> {
  switch (lattice.kind) {
    case 'set':
      return fc.array(fc.nat(3)).map((members) => SortedSet.from(members));
    case 'pair':
      return fc.tuple(...lattice.parts.map(valuesOf)).map((parts) => Vector.from(parts));
    case 'map':
      return fc
        .array(fc.tuple(fc.nat(2), valuesOf(lattice.values)), { maxLength: 2 })
        .map((entries) => SortedMap.from(entries));
    default:
      return fc.option(fc.nat(2), { freq: 2 });
  }
}

const samples = builtInLattices.chain((lattice) => {
  const element = valuesOf(lattice).map((value) => elementOf(lattice, value, 'put'));
  return fc.record({ lattice: fc.constant(lattice), elements: fc.tuple(element, element, element) });
});

// The property lattice-laws and the rules' claims to the explorer take all this on trust.
describe('the built-in lattices', () => {
  test('obey the four laws', () => {
    fc.assert(
      fc.property(samples, ({ lattice, elements: [a, b, c] }) => {
        expect(findBrokenLaw(semilatticeOf(lattice, noCustomJoin), [a, b, top], c)).toBeUndefined();
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('have elements that are the join of their deltas, and that lose no delta to a join', () => {
    fc.assert(
      fc.property(samples, ({ lattice, elements: [a, b] }) => {
        const { join, zero } = semilatticeOf(lattice, noCustomJoin);
        const parts = deltasOf(lattice, a).map((delta) => elementWithDelta(lattice, delta));
        expect(equals(parts.reduce(join, zero), a)).toBe(true);
        const joined = join(a, b);
        expect(isAtOrBelow(lattice, a, joined, noCustomJoin)).toBe(true);
        const later = SortedSet.from(deltasOf(lattice, joined === top ? a : joined));
        expect(deltasOf(lattice, a).filter((delta) => !later.has(delta))).toEqual([]);
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});
