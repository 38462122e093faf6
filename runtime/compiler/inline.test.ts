import { expect, test } from 'vitest';
import { primitives } from '../../core/library/primitives.js';
import { part, syntaxPrimitives } from '../../core/syntax/syntax-primitives.js';
import { Keyword } from '../../core/values/keyword.js';
import { SortedLeaf, SortedMap } from '../../core/values/sorted-map.js';
import { SortedSet } from '../../core/values/sorted-set.js';
import { Vector } from '../../core/values/vector.js';
import { inliners } from './inline.js';

const numbers = [0, 1, -1, 2, 7, -7, 0.5, -2.5, 33, 2 ** 31, 2 ** 53, 1e308, -1e308, 1e-320];
const long = Vector.from(Array.from({ length: 40 }, (_, index) => index));
const key = Keyword.of('a');
const map = SortedMap.from([
  [key, false],
  [1, null],
  ['ab', 2],
]);
const collections = [
  Vector.empty,
  Vector.from([4, 5]),
  long,
  Vector.from(long.toArray()).slice(2, 40),
  SortedMap.empty,
  map,
  SortedSet.from([1, key]),
];
const others = [null, false, true, 'ab', key, part, ...collections];
const operands = [...numbers, ...others];

function tuples(length) {
  return length === 0
    ? [[]]
    : tuples(length - 1).flatMap((tuple) => operands.map((last) => [...tuple, last]));
}

/** The inline code as a function, which gives `undefined` where it leaves the work to the primitive. */
function shortcutOf(inliner, count) {
  const names = ['a', 'b', 'c'].slice(0, count);
  const inline = inliner(names.map((code) => ({ code })));
  if (inline === null) return () => undefined;
  let body = 'const { isInteger } = Number; let t;';
  for (let way = inline; way !== undefined; way = way.otherwise)
    body += `if (${way.test ?? true}) return ${way.value};`;
  const classes = { Vector, SortedLeaf, SortedMap, SortedSet };
  return new Function(...Object.keys(classes), ...names, body).bind(null, ...Object.values(classes));
}

test.each([...inliners])('inline %s gives what the primitive gives', (name, inliner) => {
  const primitive = primitives.get(name) ?? syntaxPrimitives.find((each) => each.name === name);
  const taken = [1, 2, 3].flatMap((count) => {
    const shortcut = shortcutOf(inliner, count);
    return tuples(count).flatMap((args) =>
      shortcut(...args) === undefined ? [] : [[args, shortcut(...args)]],
    );
  });
  expect(taken.length).toBeGreaterThan(0);
  for (const [args, result] of taken) {
    if (!Object.is(result, primitive.run(args))) expect(result, String(args)).toEqual(primitive.run(args));
  }
});
