// Vectors of which the compiler knows more than that they are vectors: those that the routine has just made,
// ranges, and those that a loop reads again and again.
import { MAX_ELEMENTS } from '../../core/values/limits.js';
import { Vector } from '../../core/values/vector.js';
import { MASK, WIDTH } from '../../core/values/vector-trie.js';
import type { Builder } from './builder.js';
import { allOf, areNumbers, type Inline, inliners, isVector } from './inline.js';
import type { Atom, Range } from './unit.js';

export interface PrimitiveCall {
  readonly name: string;
  readonly args: readonly Atom[];
  /** The code that marks the call's place for an error. */
  readonly site: string;
  /** The code that leaves the work to the primitive itself. */
  general(args: readonly Atom[]): string;
}

/** It is built only if it is used as a whole. */
export function newVector(elements: readonly Atom[], builder: Builder): Atom {
  if (elements.length === 0) return { ...builder.unit.constant(Vector.empty), elements };
  const array = `[${elements.map(({ code }) => code).join(', ')}]`;
  const code =
    elements.length > WIDTH ? `Vector.from(${array})` : `new Vector(${elements.length}, null, ${array})`;
  return { ...builder.holdIfUsed(code, 'vector'), elements };
}

function newRange(bounds: readonly Atom[], general: string, builder: Builder): Atom {
  const start = bounds.length === 1 ? '0' : bounds[0]?.code;
  const length = `${bounds.at(-1)?.code} - ${start}`;
  const areSmall = bounds.map(({ code }) => `(${code} | 0) === ${code}`);
  const isRegular = areNumbers(bounds, ...areSmall, `${length} <= ${MAX_ELEMENTS}`);
  const irregular = builder.hold(`${isRegular} ? null : ${general}`).code;
  const size = builder.holdIfUsed(`${irregular} === null ? Math.max(0, ${length}) : ${irregular}.size`).code;
  const range = { start: String(start), size, irregular, isWalked: false };
  return { ...builder.holdIfUsed(`${irregular} ?? ${general}`, 'vector'), range };
}

function readRange(name: string, range: Range, index: Atom | undefined, builder: Builder): Atom | null {
  const { start, size, irregular, isWalked } = range;
  if (name === 'count') return { code: size, type: 'number' };
  if (name === 'empty?') return builder.hold(`${size} === 0`, 'boolean');
  if (name !== 'nth' || !isWalked || index === undefined) return null;
  return builder.hold(
    `${irregular} === null ? ${start} + ${index.code} : ${irregular}.get(${index.code})`,
    'number',
  );
}

function readElements(name: string, elements: readonly Atom[], index: Atom | undefined): Atom | null {
  if (name === 'first' || name === 'second') return elements[name === 'first' ? 0 : 1] ?? null;
  const isRead = name === 'nth' || name === '%part';
  return isRead && typeof index?.constant === 'number' ? (elements[index.constant] ?? null) : null;
}

/** The result of a primitive, where what is known of a vector saves the call. */
export function knownResult({ name, args, general }: PrimitiveCall, builder: Builder): Atom | null {
  if (name === 'vector') return newVector(args, builder);
  if (name === 'range' && args.length <= 2) return newRange(args, general(args), builder);
  const [vector, index] = args;
  if (vector?.type !== 'vector') return null;
  const { range, elements } = vector;
  if (name === 'vec') return vector;
  if (name === '%vec' || name === '%elements')
    return { ...vector, range: range && { ...range, isWalked: true } };
  if (range !== undefined) return readRange(name, range, index, builder);
  return elements === undefined ? null : readElements(name, elements, index);
}

/** A loop keeps the leaf that it read last, and so walks down the trie once for many neighbouring indices. */
export function cachedRead(name: string, args: readonly Atom[], builder: Builder): Inline | null {
  const [vector, index] = args;
  if ((name !== 'nth' && name !== 'get') || vector === undefined || index === undefined) return null;
  if (index.constant !== undefined || !builder.isInvariant(vector)) return null;
  const [leaf, start, end] = ['leaf', 'start', 'end'].map((part) => builder.newCache(part));
  const { code: a } = vector;
  const { code: i } = index;
  // A first leaf may start with slots that are no part of the vector.
  const isCached = `${i} < ${end} && ${i} >= ${start} && ${i} >= 0`;
  const keep = `${leaf} = t, ${start} = ${i} - ((${i} + ${a}.offset) & ${MASK}), ${end} = ${start} + t.length, true`;
  const refill = allOf(isVector(vector), `(t = ${a}.leafAt(${i})) !== undefined`, `(${keep})`);
  return {
    test: areNumbers([index], `(${isCached} || ${refill})`, `(t = ${leaf}[${i} - ${start}]) !== undefined`),
    value: 't',
    otherwise: inliners.get(name)?.(args)?.otherwise,
  };
}
