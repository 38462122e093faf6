import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Handle } from '../values/handle.js';
import { Keyword } from '../values/keyword.js';
import { printValue } from '../values/print.js';
import { SortedMap } from '../values/sorted-map.js';
import { SortedSet } from '../values/sorted-set.js';
import { Vector } from '../values/vector.js';
import { digestOf } from './digest.js';
import { Interner } from './interner.js';
import { same, sameWithin } from './same.js';

class Ref extends Handle {
  kind = 'ref';
}

const range = (count) => Array.from({ length: count }, (_, index) => index);
const mapOf = (keys) => SortedMap.from(keys.map((key) => [key, 0]));
const nested = (depth, wrap, core = 0) => range(depth).reduce(wrap, core);

const { value } = fc.letrec((tie) => {
  const elements = fc.array(tie('value'), { maxLength: 2 });
  const atom = fc.constantFrom(null, false, 0, 0.5, '0', 'a', Keyword.of('a'));
  const collections = [Vector.from, SortedSet.from, mapOf].map((build) => elements.map((all) => build(all)));
  return { value: fc.oneof({ maxDepth: 2 }, atom, ...collections) };
});

function expectOneState(left, right) {
  expect(same(left, right)).toBe(true);
  expect(digestOf(left).hash).toBe(digestOf(right).hash);
}

describe('two structures', () => {
  it('are the same exactly when they print alike', () => {
    fc.assert(
      fc.property(value, value, (left, right) => {
        if (printValue(left) === printValue(right)) expectOneState(left, right);
        else expect(same(left, right)).toBe(false);
      }),
      { numRuns: 1000 },
    );
  });

  it('are the same however a map or a vector was built', () => {
    fc.assert(
      fc.property(fc.shuffledSubarray(range(600), { minLength: 500 }), (keys) => {
        const sorted = keys.toSorted((left, right) => left - right);
        expect(same(mapOf(keys).set(keys[0], 1), mapOf(sorted))).toBe(false);
        expect(same(mapOf(keys).set(keys[0], 1), mapOf(keys))).toBe(false);
        expectOneState(mapOf(keys), mapOf(sorted));
        expectOneState(Vector.from([-1, ...keys]).slice(1, keys.length + 1), Vector.from(keys));
      }),
      { numRuns: 20 },
    );
  });

  it('are the same whatever the order of fields, and with or without undefined ones', () => {
    expectOneState({ a: 1, b: [2], c: undefined }, { b: [2], a: 1 });
    expect([same({ a: 1 }, { a: 1, b: null }), same({ a: 1, b: null }, { a: 1 })]).toEqual([false, false]);
  });

  it('differ in their handles', () => expect(same([new Ref()], [new Ref()])).toBe(false));

  it('are compared and hashed at any depth, and shared parts only once', () => {
    const deep = (core) => nested(100_000, (inner) => Vector.from([inner]), core);
    expect(same(deep(0), deep(1))).toBe(false);
    expectOneState(deep(0), deep(0));
    const doubled = () => nested(200, (inner) => Vector.from([inner, inner]));
    expectOneState(doubled(), doubled());
  });

  it('are left undecided past a budget, unless sharing or sizes decide', () => {
    const large = mapOf(range(5000));
    expect(sameWithin(large, mapOf(range(5000).reverse()), 300)).toBeUndefined();
    expect(sameWithin(large, large.delete(4999), 300)).toBe(false);
    expect(sameWithin(large, large.set(4999, 1), 300)).toBe(false);
    expect(sameWithin(large, large.set(4999, 1).set(4999, 0), 300)).toBe(true);
  });
});

describe('a digest', () => {
  it('lists each handle inside once, or gives up on very many', () => {
    const [first, second] = [new Ref(), new Ref()];
    const { mentions } = digestOf({ cells: [first, Vector.from([second, first])] });
    expect([mentions.length, mentions.includes(first), mentions.includes(second)]).toEqual([2, true, true]);
    expect(digestOf(range(1000).map(() => new Ref())).mentions).toBeNull();
  });

  it.each([new Map(), new Set(), () => 0])('refuses the mutable or opaque %o', (part) => {
    expect(() => digestOf({ part })).toThrow(/a state cannot hold/);
  });
});

it('an interner tells structures apart even when their hashes collide', () => {
  const interner = new Interner();
  const collision = 1;
  expect([[1], [2], [1], [3], [2]].map((each) => interner.intern(each, collision))).toEqual([0, 1, 0, 2, 1]);
});
