// Vectors of which the compiler knows more than that they are vectors: those that the routine has just made,
// ranges, and those that a loop reads again and again.
import { MAX_ELEMENTS } from '../../core/values/limits.js';
import { Vector } from '../../core/values/vector.js';
import { MASK } from '../../core/values/vector-trie.js';
import type { Builder, Window } from './builder.js';
import { areNumbers, type Inline, inliners, isVector } from './inline.js';
import type { Atom, Range } from './unit.js';

const LONGEST_PATH = 8;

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
  const code = `new Vector(${elements.length}, null, ${array})`;
  return { ...builder.holdIfUsed(code, 'vector'), elements };
}

/** The keys of a path for `get-in`, if it is written out. */
export function keysOf({ elements, constant }: Atom, { unit }: Builder): readonly Atom[] | null {
  if (elements !== undefined) return elements;
  const isShort = constant instanceof Vector && constant.size <= LONGEST_PATH;
  return isShort ? constant.toArray().map((key) => unit.constant(key)) : null;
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
  if (!isWalked) return null;
  if (name === 'count') return { code: size, type: 'number' };
  if (name === 'empty?') return builder.hold(`${size} === 0`, 'boolean');
  if (name !== 'nth' || index === undefined) return null;
  if (start === '0') return { ...index, type: 'number' };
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

function newWindow(vector: Atom, index: Atom, builder: Builder): Window {
  const caches = ['leaf', 'start', 'low', 'high'].map((part) => builder.newCache(part));
  const [leaf, start, low, high] = caches;
  const { code: a } = vector;
  const { code: i } = index;
  const found = areNumbers([index], isVector(vector), `(t = ${a}.leafAt(${i})) !== undefined`);
  const keep = [
    `${leaf} = t`,
    `${start} = ${a}.root === null ? 0 : ${i} - ((${i} + ${a}.offset) & ${MASK})`,
    // The first leaf may begin with slots that are no part of the vector.
    `${low} = Math.max(0, ${start})`,
    // The round that finds the end needs no new window.
    `${high} = ${start} + t.length + (t === ${a}.tail ? 1 : 0)`,
  ];
  return {
    caches,
    isReady: areNumbers([index], `${i} < ${high}`, `${i} >= ${low}`),
    refill: `${found} ? (${keep.join(', ')}) : (${leaf} = none, ${high} = 0)`,
    read: areNumbers([index], `(t = ${leaf}[${i} - ${start}]) !== undefined`),
  };
}

/** A loop that reads one vector at one of its own variables walks down the trie only once for each leaf. */
export function windowRead(name: string, args: readonly Atom[], builder: Builder): Inline | null {
  const { loop } = builder;
  const [vector, index] = args;
  if ((name !== 'nth' && name !== 'get') || loop === null || vector === undefined || index === undefined)
    return null;
  if (!loop.variables.includes(index.code) || !builder.isInvariant(vector, loop)) return null;
  const key = `${vector.code} ${index.code}`;
  const window = loop.windows.get(key) ?? newWindow(vector, index, builder);
  loop.windows.set(key, window);
  return { test: window.read, value: 't', otherwise: inliners.get(name)?.(args) ?? undefined };
}
