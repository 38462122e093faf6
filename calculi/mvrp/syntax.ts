import { Operation, type Rewrite, type Syntax, thunkForm } from '../../core/index.js';

/** `error:context` comes before `error:arity` and `error:type`, so the rule `misuse` checks all three. */
function operation(name: string): Operation {
  return new Operation(name, [0, Infinity]);
}

export const newVar = operation('var');
export const newEvt = operation('evt');
export const signalWith = operation('signal-with');
/** Takes a function of no arguments, as do `event` and `fork`. */
export const signal = operation('signal');
export const event = operation('event');

export const now = operation('now');
export const before = operation('before');
export const after = operation('after');
export const depend = operation('depend');
/** `@n`, another name for `depend`. */
export const deref = operation('deref');

export const update = operation('update!');
export const set = operation('set!');
export const fire = operation('fire');
/** Takes the inputs and a function of no arguments. */
export const transaction = operation('transaction');

export const fork = operation('fork');
export const join = operation('join');

export const derivations = [signalWith, signal, event];
export const creations = [newVar, newEvt, ...derivations];
export const reads = [now, before, after, depend, deref];
export const updates = [update, set, fire];
/** In a thread, each of these is a transaction. */
export const transactional = [transaction, now, ...updates, ...creations];

// Only rules make a thread or a task stand at the following.

/** A thread, until the transaction that is the argument has completed. */
export const awaiting = new Operation('await', [1, 1]);
/** A body, while its update propagates. */
export const propagating = new Operation('propagate', [0, 0]);
/** A task, until the node that it has created has its first value. */
export const creating = new Operation('created', [1, 1]);
/** An evaluation that has its result. */
export const evaluated = new Operation('result', [1, 1]);

const transactionForm: Rewrite = ([inputs, ...body], { call, fail, thunk }) =>
  call(
    transaction,
    inputs ?? fail('transaction needs the vector of inputs that it may update, as in (transaction [x] …).'),
    thunk(body),
  );

const library = `
(defn changed [s]
  (event (let [v @s] (when (not= v (before s)) v))))

(defn fold [e init f]
  (signal-with init (fn [self] (let [v @e] (if (nil? v) (before self) (f (before self) v))))))

(defn map-signal [s f]
  (signal (f @s)))

(defn map-event [e f]
  (event (let [v @e] (when (some? v) (f v)))))

(defn filter-event [e f]
  (event (let [v @e] (when (and (some? v) (f v)) v))))
`;

export const syntax: Syntax = {
  operations: [newVar, newEvt, signalWith, ...reads, ...updates, join],
  forms: {
    signal: thunkForm(signal),
    event: thunkForm(event),
    transaction: transactionForm,
    fork: thunkForm(fork),
  },
  library,
};
