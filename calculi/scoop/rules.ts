// Fig. 3 in its order, and then the rules that give its abstract calls state and wait conditions. Its seq
// is the context E, and its parStep is the explorer's choice of a thread.
import {
  certain,
  checkCollectionSize,
  describeValue,
  expectNumber,
  finished,
  type Handle,
  Primitive,
  ProgramError,
  premise,
  type Rule,
  rule,
  SortedMap,
  type State,
  type Value,
  Vector,
} from '../../core/index.js';
import type { ScoopEvent } from './events.js';
import {
  advance,
  type BlockStep,
  changeQueue,
  client,
  clientOf,
  dropMany,
  endMany,
  fallAsleep,
  freshHandlers,
  isAsleep,
  isFresh,
  log,
  logRequests,
  resMany,
  wake,
  watchedBy,
} from './helpers.js';
import {
  blockOf,
  closeScope,
  describeQueue,
  type Entry,
  handlerOf,
  heap,
  homes,
  listAt,
  listOf,
  openScope,
  programValue,
  queues,
} from './state.js';
import * as syntax from './syntax.js';

/** The operands of `call` and `query`: the target, the function, and its further arguments. */
export type Operands = readonly [Handle, Value, ...Value[]];

function isOwn(state: State, thread: Handle, object: Handle): boolean {
  return handlerOf(state, object) === clientOf(state, thread).self;
}

export const premises = {
  own: premise<Operands>('own', 'handler(o) = self(h)', (state, thread, [object]) =>
    isOwn(state, thread, object),
  ),
  remote: premise<Operands>(
    'remote',
    'x = handler(o) ≠ self(h)',
    (state, thread, [object]) => !isOwn(state, thread, object),
  ),
  // A handler at `release` and a sleeper are tried too, so that the rules can say what they wait for.
  waits: premise(
    'waits',
    's = E[wait x]',
    (state, thread) => state.control(thread).operation === syntax.wait,
  ),
  awake: premise('awake', 's = E[leave X retry]', (state, thread) => !isAsleep(state, thread)),
  releases: premise<[Handle]>('releases', 't = release h v', (state, thread, [handler]) => {
    const { operation, args } = state.control(handler);
    return operation === syntax.release && args[0] === thread;
  }),
  pending: premise(
    'pending',
    'q_h = [c ↦ [s] + ss] + ys',
    (state, handler) => listAt(state, queues, handler)[0]?.requests[0] !== undefined,
  ),
  drained: premise(
    'drained',
    'q_h = [c ↦ []] + ys',
    (state, handler) => listAt(state, queues, handler)[0]?.requests.length === 0,
  ),
};

function changeMany(state: State, tag: Handle, handlers: readonly Handle[], step: BlockStep): State {
  return handlers.reduce((next, handler) => changeQueue(next, handler, (queue) => step(queue, tag)), state);
}

/** Closes the thread's innermost block, and leaves the thread where it stands. */
function closeBlock(state: State, thread: Handle, type: 'leave' | 'retry', step: BlockStep): State {
  const { self } = clientOf(state, thread);
  const fresh = blockOf(state, thread);
  const closed = closeScope(changeMany(state, self, fresh, step), thread);
  return closed.emit<ScoopEvent>({ type, thread, client: self, fresh });
}

const separate = rule({
  name: 'separate',
  source: 'Fig. 3 and section 2.4, repaired',
  summary: 'Opens a block: each fresh handler gets a new private queue, all in one step.',
  at: syntax.separate,
  premises: ['X = fresh(xs, h)'],
  conclusion: '(h, q_h, E[separate xs s]) ∥ P ⇒ (h, q_h, E[leave X s]) ∥ resMany(X, self(h), P)',
  uses: [client, isFresh, resMany],
  apply(state, thread) {
    const { self } = clientOf(state, thread);
    const fresh = freshHandlers(state, thread);
    return openScope(changeMany(state, self, fresh, state.use(resMany)), thread, { kind: 'block', fresh })
      .emit<ScoopEvent>({ type: 'reserve', thread, client: self, fresh })
      .resume(thread, null);
  },
});

const leave = rule<[Value]>({
  name: 'leave',
  source: "Section 2.4's endMany, as one step",
  summary: "Closes a block whose body has its value: end is logged with each of the block's fresh handlers.",
  at: syntax.leave,
  conclusion: '(h, q_h, E[leave X v]) ∥ P ⇒ (h, q_h, E[v]) ∥ endMany(X, self(h), P)',
  uses: [client, endMany],
  apply: (state, thread, [value]) =>
    closeBlock(state, thread, 'leave', state.use(endMany)).resume(thread, value),
});

/** The handler of an object on which the thread may log a request. */
export function heldHandlerOf(state: State, thread: Handle, object: Handle): Handle {
  const handler = handlerOf(state, object);
  if (clientOf(state, thread).held.includes(handler)) return handler;
  const { name } = state.control(thread).operation;
  const problem = `${name} names an ${object.kind} of another handler, which this client has not reserved`;
  throw new ProgramError('not-reserved', `${problem}; put it in a block: (separate [x] (${name} x …))`);
}

/** The conclusion of a rule that takes `request` to `next`, and logs `entries`. */
export function logging(request: string, next: string, entries: string): string {
  const step = `(h, q_h, E[${request}]) ∥ (x, q_x, t) ⇒ (h, q_h, E[${next}]) ∥ (x, log(q_x, self(h), ${entries}), t)`;
  return `${step}, or error:not-reserved if x ∉ held(h)`;
}

const call = rule<Operands>({
  name: 'call',
  source: 'Fig. 3, repaired',
  summary: "Logs a function in the client's private queue, and does not wait.",
  at: syntax.call,
  premises: [premises.remote],
  conclusion: logging('call(o, f)', 'nil', '[f]'),
  uses: [client, log],
  apply(state, thread, [object, callee, ...args]) {
    const { site } = state.control(thread);
    return logRequests(state, thread, heldHandlerOf(state, thread, object), [
      { kind: 'call', sender: thread, callee, args: [object, ...args], site },
    ]).resume(thread, null);
  },
});

const query = rule<Operands>({
  name: 'query',
  source: 'Fig. 3, repaired',
  summary: "Logs a function and a release in the client's private queue, and waits.",
  at: syntax.query,
  premises: [premises.remote],
  conclusion: logging('query(o, f)', 'wait x', '[f, release h]'),
  uses: [client, log],
  apply(state, thread, [object, callee, ...args]) {
    const handler = heldHandlerOf(state, thread, object);
    const { site } = state.control(thread);
    return logRequests(state, thread, handler, [
      { kind: 'query', sender: thread, callee, args: [object, ...args], site },
      { kind: 'release', sender: thread },
    ]).moveTo(thread, syntax.wait, [handler]);
  },
});

/** The handler's half of `sync`. */
export function released(state: State, thread: Handle, handler: Handle): State {
  return state.resume(handler, null).emit<ScoopEvent>({ type: 'sync', thread, handler });
}

const sync = rule<[Handle]>({
  name: 'sync',
  source: 'Fig. 3, repaired',
  summary:
    "A waiting client and the handler that releases it step together, and the client gets the query's value.",
  at: [syntax.wait, syntax.release],
  premises: [premises.waits, premises.releases],
  conclusion: '(h, q_h, s) ∥ (x, q_x, t) ⇒ (h, q_h, E[v]) ∥ (x, q_x, skip)',
  apply: (state, thread, [handler]) =>
    released(state, thread, handler).resume(thread, state.control(handler).args[1] ?? null),
  waiting: (state, thread, [partner], show) =>
    state.control(thread).operation === syntax.wait
      ? `waits for ${show(partner)} to answer its query`
      : `is ready to release ${show(partner)}`,
});

/** `last` is the value of what the handler ran before, which a `release` hands to the client. */
function begin(state: State, handler: Handle, request: Entry, last: Value): State {
  if (request.kind === 'end') return state.moveTo(handler, syntax.end, []);
  if (request.kind === 'release') return state.moveTo(handler, syntax.release, [request.sender, last]);
  const marker = request.kind === 'call' ? { operation: syntax.discard } : undefined;
  return state.start(handler, request.callee, request.args, marker, request.site);
}

function keepProgramValue(state: State, handler: Handle, last: Value): State {
  const isFirstOfMain = handler === state.main && !state.has(programValue, handler);
  return isFirstOfMain ? state.set(programValue, handler, last) : state;
}

const run = rule<[Value]>({
  name: 'run',
  source: 'Fig. 3',
  summary: 'An idle handler takes the first request of its first private queue, and waits if that is empty.',
  at: finished,
  premises: [premises.pending],
  conclusion: '(h, q_h, skip) ⇒ (h, advance(q_h), s)',
  uses: [advance],
  apply(state, handler, [last]) {
    const first = certain(listAt(state, queues, handler)[0], 'a private queue');
    const request = certain(first.requests[0], 'a request');
    const taken = changeQueue(keepProgramValue(state, handler, last), handler, state.use(advance));
    const event: ScoopEvent = { type: 'take', handler, client: first.client, request };
    return begin(taken, handler, request, last).emit(event);
  },
  waiting(state, handler, _args, show) {
    const [first, second, ...others] = listAt(state, queues, handler);
    if (first === undefined) return undefined;
    const waits = `waits for a request or an end in the empty private queue of ${show(first.client)}`;
    if (second === undefined) return waits;
    const more = others.length === 0 ? '' : ` and ${others.length} more`;
    return `${waits}, ahead of ${describeQueue(second, show)}${more}`;
  },
});

const end = rule({
  name: 'end',
  source: 'Fig. 3',
  summary: 'A handler that has taken end drops that private queue, and can go on to the next client.',
  at: syntax.end,
  premises: [premises.drained],
  conclusion: '(h, q_h, end) ⇒ (h, ys, skip)',
  apply(state, handler) {
    const first = certain(listAt(state, queues, handler)[0], 'a private queue');
    return changeQueue(state, handler, (queue) => queue.slice(1))
      .emit<ScoopEvent>({ type: 'end', handler, client: first.client })
      .resume(handler, null);
  },
});

const discard = rule({
  name: 'discard',
  source: "After Fig. 3's seqSkip",
  summary: 'The function of a call has returned, and its value is dropped.',
  at: syntax.discard,
  conclusion: '(h, q_h, E[discard v]) ⇒ (h, q_h, E[nil])',
  apply(state, thread) {
    const isOutermost = state.control(thread).frames === null;
    return (isOutermost ? state.emit<ScoopEvent>({ type: 'idle', thread }) : state).resume(thread, null);
  },
});

const local = rule<Operands>({
  name: 'local',
  source: 'After section 2.2, guarantee 1',
  summary: "A call or query on the client's own handler is a plain application, with or without a block.",
  at: [syntax.call, syntax.query],
  premises: [premises.own],
  conclusion: '(h, q_h, E[query(o, f)]) ⇒ (h, q_h, E[f(o)]), and E[call(o, f)] becomes E[discard f(o)]',
  uses: [client],
  apply(state, thread, [object, callee, ...args]) {
    const marker =
      state.control(thread).operation === syntax.call ? { operation: syntax.discard } : undefined;
    return state
      .emit<ScoopEvent>({ type: 'local', thread, object })
      .call(thread, callee, [object, ...args], marker);
  },
});

const skip = new Primitive('skip', [0, 0], () => null);

function zeros(size: number): Vector {
  checkCollectionSize(size, 'make-array');
  return Vector.from(new Array<Value>(size).fill(0));
}

const create = rule<[SortedMap | number]>({
  name: 'create',
  source: 'not in the paper',
  summary: 'Makes an object or an array on the current handler, or an object on a new, idle handler.',
  at: [syntax.create, syntax.createSeparate, syntax.makeArray],
  premises: ['o fresh', 'handler(o) = self(h), or o for create-separate, which adds (o, [], skip)'],
  conclusion: 'σ, (h, q_h, E[create m]) ⇒ σ[o ↦ m], (h, q_h, E[o])',
  uses: [client],
  apply(state, thread, [given]) {
    const isArray = typeof given === 'number';
    const [object, named] = state.fresh(thread, isArray ? 'array' : 'object');
    const isSeparate = state.control(thread).operation === syntax.createSeparate;
    const handler = isSeparate ? object : clientOf(state, thread).self;
    return (isSeparate ? named.start(handler, skip, []) : named.set(homes, object, handler))
      .set(heap, object, isArray ? zeros(given) : given)
      .emit<ScoopEvent>({ type: 'create', thread, object, handler })
      .resume(thread, object);
  },
});

/** The contents of an object that the thread's operation may touch. */
export function contentsFor(state: State, thread: Handle, object: Handle): SortedMap | Vector {
  if (clientOf(state, thread).reach.includes(handlerOf(state, object))) return state.need(heap, object);
  const { name } = state.control(thread).operation;
  const advice = `ask its handler, in a separate block: (query x ${name} …) or (call x ${name} …)`;
  throw new ProgramError('wrong-handler', `${name} names an ${object.kind} of another handler; ${advice}`);
}

function valueAt(contents: SortedMap | Vector, key: Value, who: string): Value {
  if (contents instanceof SortedMap) {
    const value = contents.get(key);
    if (value !== undefined) return value;
    throw new ProgramError(
      'no-field',
      `${who} got ${describeValue(key)}, which names no field of the object`,
    );
  }
  const index = expectNumber(key, who);
  const value = Number.isInteger(index) ? contents.get(index) : undefined;
  if (value !== undefined) return value;
  throw new ProgramError(
    'index',
    `${who} got the index ${index}, but the array's length is ${contents.size}`,
  );
}

const ACCESS_ERRORS = 'or an error if handler(o) ∉ reach(h) or k ∉ dom σ(o)';

const read = rule<[Handle, Value]>({
  name: 'read',
  source: 'not in the paper',
  summary: "Reads a field or a cell of an object in the client's reach, or counts the cells.",
  at: syntax.reading,
  conclusion: `σ, (h, q_h, E[field o k]) ⇒ σ, (h, q_h, E[σ(o)(k)]), ${ACCESS_ERRORS}`,
  uses: [client],
  apply(state, thread, [object, key]) {
    const { operation } = state.control(thread);
    const contents = contentsFor(state, thread, object);
    if (operation === syntax.alength) return state.resume(thread, contents.size);
    const value = valueAt(contents, key, operation.name);
    const handler = handlerOf(state, object);
    return state
      .emit<ScoopEvent>({ type: 'read', thread, object, handler, key, value })
      .resume(thread, value);
  },
});

const write = rule<[Handle, Value, Value]>({
  name: 'write',
  source: 'not in the paper',
  summary:
    "Writes a field or a cell of an object in the client's reach, and wakes the clients asleep on its handler.",
  at: syntax.writing,
  conclusion: `σ, (h, q_h, E[set-field! o k v]) ∥ P ⇒ σ[o.k ↦ v], (h, q_h, E[v]) ∥ wake(handler(o), P), ${ACCESS_ERRORS}`,
  uses: [client, wake],
  apply(state, thread, [object, key, value]) {
    const { name } = state.control(thread).operation;
    const contents = contentsFor(state, thread, object);
    valueAt(contents, key, name);
    const changed =
      contents instanceof SortedMap
        ? contents.set(key, value)
        : contents.set(expectNumber(key, name), expectNumber(value, name));
    const handler = handlerOf(state, object);
    const written = state
      .set(heap, object, changed)
      .emit<ScoopEvent>({ type: 'write', thread, object, handler, key, value });
    return state.use(wake)(written, thread, handler).resume(thread, value);
  },
});

const retry = rule({
  name: 'retry',
  source: 'not in the paper',
  summary: 'Closes a block whose test failed. The client sleeps until a write on one of its fresh handlers.',
  at: [syntax.retry, syntax.asleep],
  premises: [premises.awake],
  conclusion: '(h, q_h, s) ∥ P ⇒ (h, q_h, E[asleep X]) ∥ dropMany(X, self(h), P)',
  uses: [client, dropMany],
  apply: (state, thread) =>
    fallAsleep(closeBlock(state, thread, 'retry', state.use(dropMany)), thread, blockOf(state, thread)),
  waiting(state, thread, _args, show) {
    const watched = watchedBy(state, thread);
    return watched.length === 0
      ? 'sleeps on a failed wait condition, in a block with no fresh handler to wake it'
      : `sleeps on a failed wait condition until a write on ${listOf(watched, show, 'or')}`;
  },
});

export const rules: readonly Rule[] = [
  separate,
  leave,
  call,
  query,
  sync,
  run,
  end,
  discard,
  local,
  create,
  read,
  write,
  retry,
];
