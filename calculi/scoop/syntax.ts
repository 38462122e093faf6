import {
  type Arity,
  expectHandle,
  expectMap,
  expectVector,
  type Form,
  Handle,
  isKeyword,
  Operation,
  type Syntax,
  type Toolbox,
  type Value,
  wrongType,
} from '../../core/index.js';

function isObject(value: Value | undefined): boolean {
  return value instanceof Handle && (value.kind === 'object' || value.kind === 'array');
}

function creation(name: string): Operation {
  return new Operation(name, [1, 1], ([fields]) => expectMap(fields, name));
}

/** Only the target is checked here, because its handler is checked before the other operands. */
function access(name: string, kind: 'object' | 'array', arity: Arity): Operation {
  return new Operation(name, arity, ([target]) => expectHandle(target, kind, name));
}

function request(name: string): Operation {
  return new Operation(name, [2, Infinity], ([target]) => {
    if (!isObject(target)) throw wrongType(name, 'an object', target);
  });
}

export const create = creation('create');
export const createSeparate = creation('create-separate');
export const makeArray = new Operation('make-array', [1, 1], ([size]) => {
  const isNatural = typeof size === 'number' && Number.isInteger(size) && size >= 0;
  if (!isNatural) throw wrongType('make-array', 'a natural number', size);
});

export const field = access('field', 'object', [2, 2]);
export const setField = access('set-field!', 'object', [3, 3]);
export const aget = access('aget', 'array', [2, 2]);
export const aset = access('aset', 'array', [3, 3]);
export const alength = access('alength', 'array', [1, 1]);

export const reading: readonly Operation[] = [field, aget, alength];
export const writing: readonly Operation[] = [setField, aset];

export const call = request('call');
export const query = request('query');

/** `(separate xs)` opens a block. */
export const separate = new Operation('separate', [1, 1], ([targets]) => {
  for (const target of expectVector(targets, 'separate').toArray()) {
    if (!isObject(target)) throw wrongType('separate', 'only objects in its vector', target);
  }
});
/** `(leave v)` closes the innermost block and gives `v`. */
export const leave = new Operation('leave', [1, 1]);
/** `(retry)` closes the innermost block, and returns once the client has been woken. */
export const retry = new Operation('retry', [0, 0]);

// The statements that only rules produce. The first three are the paper's (section 2.3).

/** `(wait x)`, followed by the function and its arguments if the client is to run it. */
export const wait = new Operation('wait', [1, Infinity]);
/** `(release h v)` */
export const release = new Operation('release', [2, 2]);
export const end = new Operation('end', [0, 0]);
/** `(asleep x …)`, with the handlers on which a write wakes the client. */
export const asleep = new Operation('asleep', [0, Infinity]);
/** Where the function of a `call` returns. */
export const discard = new Operation('discard', [1, 1]);
/** Where the function of a `query` returns, if the client runs it. */
export const queryReturn = new Operation('query-return', [1, 1]);

/**
 *     (separate xs body …)             (do (separate xs) (leave (do body …)))
 *     (separate xs :when test body …)  (let [objects xs]
 *                                        (loop []
 *                                          (separate objects)
 *                                          (if test (leave (do body …)) (do (retry) (recur)))))
 */
function block([targets, ...rest]: readonly Form[], toolbox: Toolbox): Form {
  const { call: apply, form, fresh, sequence, vector, fail } = toolbox;
  if (targets === undefined) return fail('separate needs a vector of objects: (separate [x] body …).');
  if (!isKeyword(rest[0], 'when')) return sequence([apply(separate, targets), apply(leave, sequence(rest))]);

  const [keyword, test, ...body] = rest;
  if (test === undefined) return fail(':when needs a test: (separate [x] :when test body …).', keyword);
  const objects = fresh('objects');
  const attempt = form('if', test, apply(leave, sequence(body)), sequence([apply(retry), form('recur')]));
  return form('let', vector([objects, targets]), form('loop', vector([]), apply(separate, objects), attempt));
}

export const operations = {
  create,
  createSeparate,
  makeArray,
  field,
  setField,
  aget,
  aset,
  alength,
  call,
  query,
  separate,
  leave,
  retry,
  wait,
  release,
  end,
  asleep,
  discard,
  queryReturn,
};

export const syntax: Syntax = {
  operations: [create, createSeparate, makeArray, ...reading, ...writing, call, query],
  forms: { separate: block },
};
