import { Keyword } from '../../core/values/keyword.js';
import { MAX_ELEMENTS } from '../../core/values/limits.js';
import { LEAF_ENTRIES } from '../../core/values/sorted-tree.js';
import type { Atom, Type } from './unit.js';

// The common cases of the busiest primitives. Each call has its own copy, because V8 specialises by
// place: a shared helper slows down for everyone once it has seen a fraction. When `test` fails the
// primitive itself runs, so errors and rare cases are defined in one place.

export interface Inline {
  readonly test?: string;
  readonly value: string;
  /** What to try next, if the test fails. */
  readonly otherwise?: Inline;
  /** Of the primitive's result, whichever way it comes. */
  readonly type?: Type;
}

type Inliner = (args: readonly Atom[]) => Inline | null;

function allOf(...tests: readonly string[]): string {
  return tests.filter((test) => test !== 'true').join(' && ') || 'true';
}

export function areNumbers(args: readonly Atom[], ...conditions: readonly string[]): string {
  const unknown = args.filter(({ type }) => type !== 'number');
  return allOf(...new Set(unknown.map(({ code }) => `typeof ${code} === 'number'`)), ...conditions);
}

// V8 works out `Number.isFinite` and `isInteger` in floating point, even for a small integer.

/** Also leaves the number in `t`. */
export function isFiniteInT(number: string): string {
  return `(t = ${number}) - t === 0`;
}

function isWhole(number: string): string {
  return `((${number} | 0) === ${number} || isInteger(${number}))`;
}

function taking(count: number, inline: (a: string, b: string, args: readonly Atom[]) => Inline): Inliner {
  return (args) => (args.length === count ? inline(args[0]?.code ?? '', args[1]?.code ?? '', args) : null);
}

type Formula = (a: string, b: string) => string;

function numeric(count: number, formula: Formula, condition?: Formula): Inliner {
  return taking(count, (a, b, args) => ({
    test: condition === undefined ? areNumbers(args) : areNumbers(args, condition(a, b)),
    value: formula(a, b),
    type: 'number',
  }));
}

function predicate(inliner: Inliner): Inliner {
  return (args) => {
    const inline = inliner(args);
    return inline === null ? null : { ...inline, type: 'boolean' };
  };
}

/** An overflow never becomes finite again, so one check at the end does. Adding 0 turns -0 into 0. */
function chain(operator: string, suffix = ''): Inliner {
  return (args) => {
    if (args.length < 2 || args.length > 8) return null;
    const formula = args.map(({ code }) => code).join(` ${operator} `);
    return { test: areNumbers(args, isFiniteInT(`${formula}${suffix}`)), value: 't', type: 'number' };
  };
}

function comparison(operator: string): Inliner {
  return (args) => {
    if (args.length !== 2 && args.length !== 3) return null;
    const steps = args.slice(1).map(({ code }, index) => `${args[index]?.code} ${operator} ${code}`);
    return { test: areNumbers(args), value: steps.join(' && '), type: 'boolean' };
  };
}

function extreme(name: string, operator: string): Inliner {
  const ofTwo = numeric(2, (a, b) => `(${a} ${operator} ${b} ? ${a} : ${b})`);
  return (args) => {
    const value = `Math.${name}(${args.map(({ code }) => code).join(', ')})`;
    return args.length === 3 ? { test: areNumbers(args), value, type: 'number' } : ofTwo(args);
  };
}

function bitwise(operator: string): Inliner {
  return numeric(
    2,
    (a, b) => `${a} ${operator} ${b}`,
    (a, b) => `${isWhole(a)} && ${isWhole(b)}`,
  );
}

function isAtomic({ constant, type }: Atom): boolean {
  const isText = constant instanceof Keyword || typeof constant === 'string';
  return constant === null || isText || type === 'number' || type === 'boolean';
}

function equality(operator: string): Inliner {
  return taking(2, (a, b, args) => {
    const value = `${a} ${operator} ${b}`;
    if (args.some(isAtomic)) return { value, type: 'boolean' };
    return { test: isScalar(a), value, type: 'boolean' };
  });
}

/** V8 makes this one comparison, after which it knows the object's layout; `instanceof` is a loop. */
function isInstance({ code }: Atom, className: string): string {
  return `${code} !== null && ${code}.constructor === ${className}`;
}

export function isVector(atom: Atom): string {
  return atom.type === 'vector' ? 'true' : isInstance(atom, 'Vector');
}

/** For the primitives that take a collection and then at least `least` and at most `most` other arguments. */
function onCollection(
  least: number,
  most: number,
  inline: (collection: Atom, ...others: Atom[]) => Inline,
): Inliner {
  return ([collection, ...others]) =>
    collection !== undefined && others.length >= least && others.length <= most
      ? inline(collection, ...others)
      : null;
}

function onVector(count: number, type: Type, value: Formula, condition?: Formula): Inliner {
  return onCollection(count, count, (vector, other) => {
    const codes = [vector.code, other?.code ?? ''] as const;
    const test = condition === undefined ? isVector(vector) : `${isVector(vector)} && ${condition(...codes)}`;
    return { test, value: value(...codes), type };
  });
}

export function elementOf(vector: Atom, index: Atom): Inline {
  const { code: a } = vector;
  const read = `${a}.root === null ? ${a}.tail[${index.code}] : ${a}.get(${index.code})`;
  return { test: areNumbers([index], isVector(vector), `(t = ${read}) !== undefined`), value: 't' };
}

function elementAt(index: (vector: string) => string): Inliner {
  return onCollection(0, 0, (vector) => elementOf(vector, { code: index(vector.code), type: 'number' }));
}

function lookUp(collection: Atom, key: Atom, fallback?: Atom): Inline {
  const isKeyword = key.constant instanceof Keyword;
  const found = `${collection.code}.${isKeyword ? 'field' : 'get'}(${key.code})`;
  const value = `((t = ${found}) === undefined ? ${fallback?.code ?? 'null'} : t)`;
  const inMap = { test: isInstance(collection, 'SortedMap'), value };
  return isKeyword ? inMap : { ...elementOf(collection, key), otherwise: inMap };
}

const hasRoom = (a: string): string => `${a}.size < ${MAX_ELEMENTS}`;

/** Only a key that is not data is an error. */
function isPlainKey(key: Atom): string {
  return isAtomic(key) ? 'true' : isScalar(key.code);
}

function assoc(collection: Atom, key: Atom, { code }: Atom): Inline {
  const { code: a } = collection;
  const value = `${a}.set(${key.code}, ${code})`;
  const inMap = {
    test: `${isInstance(collection, 'SortedMap')} && ${isPlainKey(key)} && ${hasRoom(a)}`,
    value,
  };
  const isIndex = `${key.code} >>> 0 === ${key.code} && ${key.code} < ${a}.size`;
  if (key.constant instanceof Keyword) return inMap;
  return { test: areNumbers([key], isVector(collection), isIndex), value, otherwise: inMap };
}

function conj(collection: Atom, element: Atom): Inline {
  const { code: a } = collection;
  const inSet = {
    test: `${isInstance(collection, 'SortedSet')} && ${isPlainKey(element)} && ${hasRoom(a)}`,
    value: `${a}.add(${element.code})`,
  };
  return {
    test: `${isVector(collection)} && ${hasRoom(a)}`,
    value: `${a}.push(${element.code})`,
    otherwise: inSet,
  };
}

function contains(collection: Atom, key: Atom): Inline {
  const test = `(${isInstance(collection, 'SortedSet')} || ${isInstance(collection, 'SortedMap')})`;
  return { test, value: `${collection.code}.has(${key.code})`, type: 'boolean' };
}

/** A map whose keys are all written as keywords is put in order once, here. */
function record(args: readonly Atom[]): Inline | null {
  const entries = new Map<string, string>();
  for (let index = 0; index < args.length; index += 2) {
    const [key, value] = args.slice(index, index + 2);
    if (!(key?.constant instanceof Keyword) || value === undefined) return null;
    entries.set(key.constant.name, `${key.code}, ${value.code}`);
  }
  if (entries.size === 0 || entries.size > LEAF_ENTRIES) return null;
  const items = [...entries.keys()].sort().map((name) => entries.get(name));
  return { value: `new SortedMap(new SortedLeaf([${items.join(', ')}]))` };
}

const oneEntry = taking(2, (a, b) => ({
  test: isScalar(a),
  value: `new SortedMap(new SortedLeaf([${a}, ${b}]))`,
}));

/** A remainder of large numbers is a boxed fraction to V8, and would slow down all code that meets it. */
const remainder: Formula = (a, b) => `((t = ${a} % ${b}) === (t | 0) ? t | 0 : t)`;

/** The second way is for a step back in a ring, as in `(mod (dec i) n)`. */
const modulo: Inliner = (args) => {
  const inline = numeric(2, remainder, isNatural)(args);
  const wrapped = numeric(
    2,
    (a, b) => `${a} + ${b}`,
    (a, b) => `${a} < 0 && ${a} + ${b} > 0`,
  )(args);
  return inline && wrapped && { ...inline, otherwise: wrapped };
};

const asItIs = (a: string): string => a;
const isNatural: Formula = (a, b) => `${a} >= 0 && ${b} > 0`;
const isScalar = (a: string): string => `typeof ${a} !== 'object'`;

export const inliners: ReadonlyMap<string, Inliner> = new Map(
  Object.entries<Inliner>({
    '+': chain('+'),
    '-': (args) => chain('-')(args) ?? numeric(1, (a) => `0 - ${a}`)(args),
    '*': chain('*', ' + 0'),
    '/': (args) => (args.length === 2 ? chain('/', ' + 0')(args) : null),
    inc: numeric(1, (a) => `${a} + 1`),
    dec: numeric(1, (a) => `${a} - 1`),
    mod: modulo,
    rem: numeric(2, remainder, isNatural),
    quot: numeric(
      2,
      (a, b) => `Math.trunc(${a} / ${b})`,
      (a, b) => `${a} >= 0 && ${b} >= 1`,
    ),
    min: extreme('min', '<'),
    max: extreme('max', '>'),
    abs: numeric(1, (a) => `Math.abs(${a})`),
    floor: numeric(1, (a) => `Math.floor(${a})`),
    sqrt: numeric(
      1,
      (a) => `Math.sqrt(${a})`,
      (a) => `${a} >= 0`,
    ),
    'bit-and': bitwise('&'),
    'bit-or': bitwise('|'),
    'bit-xor': bitwise('^'),
    'bit-shift-left': bitwise('<<'),
    'bit-shift-right': bitwise('>>'),
    '<': comparison('<'),
    '<=': comparison('<='),
    '>': comparison('>'),
    '>=': comparison('>='),
    '=': equality('==='),
    'not=': equality('!=='),
    'zero?': predicate(numeric(1, (a) => `${a} === 0`)),
    'pos?': predicate(numeric(1, (a) => `${a} > 0`)),
    'neg?': predicate(numeric(1, (a) => `${a} < 0`)),
    'even?': predicate(numeric(1, (a) => `(${a} & 1) === 0`, isWhole)),
    'odd?': predicate(numeric(1, (a) => `(${a} & 1) === 1`, isWhole)),
    not: predicate(taking(1, (a) => ({ value: `${a} === null || ${a} === false` }))),
    'nil?': predicate(taking(1, (a) => ({ value: `${a} === null` }))),
    'some?': predicate(taking(1, (a) => ({ value: `${a} !== null` }))),
    'hash-set': taking(1, (a) => ({
      test: isScalar(a),
      value: `new SortedSet(new SortedLeaf([${a}, null]))`,
    })),
    'hash-map': (args) => record(args) ?? oneEntry(args),
    'number?': predicate(taking(1, (a) => ({ value: `typeof ${a} === 'number'` }))),
    'vector?': onCollection(0, 0, (value) => ({ value: isVector(value), type: 'boolean' })),
    identity: taking(1, (a) => ({ value: a })),
    count: onVector(0, 'number', (a) => `${a}.size`),
    'empty?': onVector(0, 'boolean', (a) => `${a}.size === 0`),
    vec: onVector(0, 'vector', asItIs),
    '%vec': onVector(1, 'vector', asItIs),
    '%elements': onVector(1, 'vector', asItIs),
    '%vector-of?': onVector(1, 'boolean', (a, b) => `${a}.size === ${b}`),
    '%before?': taking(1, (a) => ({ test: `typeof ${a} === 'boolean'`, value: a, type: 'boolean' })),
    first: elementAt(() => '0'),
    second: elementAt(() => '1'),
    last: elementAt((a) => `${a}.size - 1`),
    peek: elementAt((a) => `${a}.size - 1`),
    nth: onCollection(1, 2, elementOf),
    '%part': onCollection(1, 1, elementOf),
    get: onCollection(1, 2, lookUp),
    'contains?': onCollection(1, 1, contains),
    assoc: onCollection(2, 2, assoc),
    conj: onCollection(1, 1, conj),
  }),
);
