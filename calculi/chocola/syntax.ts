import {
  expectCallable,
  expectFunction,
  expectHandle,
  Handle,
  Keyword,
  Operation,
  ProgramError,
  type Rewrite,
  type Syntax,
  thunkForm,
  type Value,
  wrongType,
} from '../../core/index.js';

/** What `become` takes for the actor's present behavior. */
export const SAME = Keyword.of('same');

const RESOLVE = Keyword.of('resolve');
const VALIDATOR = Keyword.of('validator');

/** Clojure's options for history and metadata mean nothing here. */
const REF_OPTIONS = ['resolve', 'validator', 'min-history', 'max-history', 'meta'];

function checkRefOptions(args: readonly Value[]): void {
  if (args.length % 2 === 0) {
    throw new ProgramError(
      'arity',
      `ref takes a value and pairs of options, but got ${args.length} arguments`,
    );
  }
  for (let index = 1; index < args.length; index += 2) {
    const option = args[index];
    const value = args[index + 1];
    if (option === RESOLVE) expectFunction(value, ':resolve');
    else if (option === VALIDATOR && value !== null) expectCallable(value, ':validator');
    else if (!(option instanceof Keyword && REF_OPTIONS.includes(option.name))) {
      throw wrongType('ref', ':resolve or :validator after the value', option);
    }
  }
}

/** From the arguments of `ref`; `null` if the option is not given. */
export function refOption(args: readonly Value[], name: 'resolve' | 'validator'): Value {
  const option = name === 'resolve' ? RESOLVE : VALIDATOR;
  for (let index = args.length - 2; index > 0; index -= 2) {
    if (args[index] === option) return args[index + 1] ?? null;
  }
  return null;
}

function checkDereferenceable(args: readonly Value[]): void {
  const target = args[0];
  if (target instanceof Handle && target.kind !== 'actor') return;
  throw wrongType('deref', 'a ref or a future', target);
}

/** Takes a function of no arguments. */
export const fork = new Operation('fork', [1, 1]);
export const join = new Operation('join', [1, 1], (args) => expectHandle(args[0], 'future', 'join'));

/** Takes a function of no arguments. */
export const atomic = new Operation('atomic', [1, 1]);
export const newRef = new Operation('ref', [1, Infinity], checkRefOptions);
export const deref = new Operation('deref', [1, 1], checkDereferenceable);
export const refSet = new Operation('ref-set', [2, 2], (args) => expectHandle(args[0], 'ref', 'ref-set'));

export const spawn = new Operation('spawn', [1, Infinity], ([behavior]) => expectFunction(behavior, 'spawn'));
export const become = new Operation('become', [1, Infinity], ([behavior]) => {
  if (behavior !== SAME) expectFunction(behavior, 'become');
});
export const send = new Operation('send', [1, Infinity], (args) => expectHandle(args[0], 'actor', 'send'));
export const self = new Operation('*actor*', [0, 0]);

/** Where an owner stands when the body has its value. The second argument is the body, for a retry. */
export const endOfBody = new Operation('atomic★', [2, 2]);
/** Where a root task stands when it has its value. */
export const endOfTurn = new Operation('turn★', [1, 1]);

const parallelFor: Rewrite = ([bindings, ...body], { call, fail, form, library, thunk }) => {
  if (bindings?.kind !== 'vector') {
    return fail('parallel-for needs a vector of bindings, as in (parallel-for [x xs] …).', bindings);
  }
  return call(library('mapv'), join, form('for', bindings, call(fork, thunk(body))));
};

const behavior: Rewrite = ([memory, ...clauses], { fail, fn, form, fresh, symbol, vector }) => {
  if (memory?.kind !== 'vector') {
    return fail('behavior needs a vector that names its memory, as in (behavior [n] [:get] …).', memory);
  }
  if (clauses.length % 2 !== 0) {
    return fail('behavior needs one body after each pattern; put several forms in a do.', clauses.at(-1));
  }
  const message = fresh('message');
  return fn(memory, [fn(vector([symbol('&'), message]), [form('match', message, ...clauses)])]);
};

export const syntax: Syntax = {
  operations: [join, newRef, deref, refSet, spawn, become, send],
  forms: {
    fork: thunkForm(fork),
    future: thunkForm(fork),
    'parallel-for': parallelFor,
    atomic: thunkForm(atomic),
    dosync: thunkForm(atomic),
    behavior,
    '*actor*': { bare: ({ call }) => call(self) },
  },
  library: `
(defn alter
  ([r f] (ref-set r (f (deref r))))
  ([r f x] (ref-set r (f (deref r) x)))
  ([r f x & more] (ref-set r (apply f (deref r) x more))))
(defn ensure [r] (ref-set r (deref r)))
(defn future-call [f] (fork (f)))
(defn pmap [f coll & more]
  (mapv join (mapv (fn [row] (fork (apply f row))) (%rows (cons coll more) "pmap"))))
(defn pcalls [& fs] (pmap (fn [f] (f)) fs))
(defn %as-function [f]
  (if (= (%handle-kind f) "ref")
    (fn [& args] (apply (%as-function (deref f)) args))
    f))
`,
  callable: { madeBy: newRef, asFunction: '%as-function' },
};
