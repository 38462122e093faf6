// Fig. 12, with the first turn of Fig. 9 and the errors that end a turn.

import {
  certain,
  controls,
  emptyQueue,
  enqueued,
  errorRule,
  type Fn,
  functionOf,
  type Handle,
  handleMap,
  helper,
  oldestOf,
  Primitive,
  ProgramError,
  premise,
  printRule,
  printValue,
  type Rule,
  rule,
  type State,
  siteOf,
  type Value,
  Vector,
  withoutOldest,
} from '../../../core/index.js';
import { unjoinedError } from '../errors.js';
import type { ChocolaEvent } from '../events.js';
import {
  actors,
  attempts,
  type Behavior,
  type Dependency,
  inboxes,
  noEffects,
  type Task,
  type Turn,
  tasks,
} from '../state.js';
import { become, endOfBody, endOfTurn, SAME, self, send, spawn } from '../syntax.js';
import {
  attemptOf,
  closeTurn,
  delay,
  dependencyAborted,
  dependencyCommitted,
  dependencyNotAborted,
  mergeEffects,
  rootTask,
  taskRule,
  waitingForDependency,
} from './tasks.js';
import { allJoined, hasJoinedAll } from './transactions.js';

export type BehaviorArguments = [Value, ...Value[]];

/** Gives the thread the address of an actor that has an inbox, but has not started. */
export function allocateActor(state: State, thread: Handle): [Handle, State] {
  const [actor, named] = state.fresh(thread, 'actor');
  const made = named.set(inboxes, actor, { messages: emptyQueue, isServed: false });
  return [actor, made.emit<ChocolaEvent>({ type: 'spawn', actor }).resume(thread, actor)];
}

const spawnRule = taskRule<BehaviorArguments>({
  name: 'spawn',
  source: 'Fig. 12',
  summary: 'Makes an inbox now, and an actor that starts when the turn ends.',
  premises: ['a′ fresh', 'eff is eff_tx in an attempt'],
  conclusion: '⟨E[spawn b v …], eff⟩, μ → ⟨E[a′], eff += ⟨{⟨a′, b, v …⟩}, •⟩⟩, μ[a′ ↦ []]',
  uses: [mergeEffects],
  at: spawn,
  apply(state, thread, [code, ...memory]) {
    const [actor, made] = allocateActor(state, thread);
    return delay(made, thread, { ...noEffects, spawned: handleMap([[actor, { code, memory }]]) });
  },
});

export function nextBehavior(state: State, thread: Handle, [code, ...memory]: BehaviorArguments): Behavior {
  if (code !== SAME) return { code, memory };
  return { code: state.need(actors, state.need(tasks, thread).turn.actor).code, memory };
}

const becomeRule = taskRule<BehaviorArguments>({
  name: 'become',
  source: 'Fig. 12',
  summary: 'Notes the behavior and the memory that the actor gets when the turn ends.',
  premises: ['eff is eff_tx in an attempt'],
  conclusion: '⟨E[become b v …], eff⟩ → ⟨E[nil], eff += ⟨∅, ⟨b, v …⟩⟩⟩',
  uses: [mergeEffects],
  at: become,
  apply: (state, thread, args) =>
    delay(state, thread, { ...noEffects, become: nextBehavior(state, thread, args) }).resume(thread, null),
});

/** The dependency of a message that the task sends. */
export const messageDependency = helper(
  'message-dependency',
  ({ context, turn }: Task): Dependency => context?.attempt ?? turn.dependency,
  'dependency(ctx) = n if ctx = ⟨n, σ̂, δ, eff_tx⟩, else n_dep',
);

/** Only claims read the mark. They could find the dependents themselves, but only by reading every cell. */
function noteDependent(state: State, { context, turn }: Task): State {
  if (context === null || state.need(attempts, context.attempt).status !== 'running') return state;
  return state.update(attempts, context.attempt, { sentIn: turn.id });
}

const sendRule = taskRule<[Handle, ...Value[]]>({
  name: 'send',
  source: 'Fig. 12',
  summary: 'Appends a message at once, with the attempt on which it depends, if any.',
  premises: ['n_msg = dependency(ctx)'],
  conclusion: '⟨E[send a v …], ctx⟩, μ → ⟨E[nil], ctx⟩, μ[a ↦ μ(a) · ⟨v …, n_msg⟩]',
  uses: [messageDependency],
  at: send,
  apply(state, thread, [to, ...values]) {
    const task = state.need(tasks, thread);
    const message = { values, dependency: state.use(messageDependency)(task) };
    return noteDependent(state, task)
      .update(inboxes, to, { messages: enqueued(state.need(inboxes, to).messages, message) })
      .emit<ChocolaEvent>({ type: 'send', attempt: attemptOf(task), turn: task.turn.id, to, values })
      .resume(thread, null);
  },
});

const selfRule = rule({
  name: 'self',
  source: 'Fig. 12, as part of receive',
  summary: 'Gives the address of the actor that the task runs in.',
  conclusion: '⟨f, a, E[*actor*]⟩ → ⟨f, a, E[a]⟩',
  at: self,
  apply: (state, thread) => state.resume(thread, state.need(tasks, thread).turn.address),
});

function addressOf(state: State, actor: Handle): Handle {
  return state.need(actors, actor).sharesInboxOf ?? actor;
}

export const idle = premise('idle', 'f_root = •', (state, actor) => !state.need(actors, actor).isBusy);

export const hasMessage = premise(
  'has-message',
  'μ(a) = ⟨v …, n_msg⟩ · msgs',
  (state, actor) => state.need(inboxes, addressOf(state, actor)).messages.length > 0,
);

function beginTurn(state: State, root: Handle, turn: Turn): State {
  return state
    .update(actors, turn.actor, { isBusy: true, turn: turn.id })
    .set(tasks, root, rootTask(turn))
    .emit<ChocolaEvent>({ type: 'receive', actor: turn.address, turn: turn.id, root });
}

/** Either call may stop at an operation. */
const behave = functionOf('(fn [behavior memory message] (apply (apply behavior memory) message))');

const receive = rule({
  name: 'receive',
  source: 'Fig. 12',
  summary: "An idle actor starts a turn on its oldest message, even if the message's dependency has aborted.",
  premises: [idle, hasMessage, 'f fresh'],
  conclusion: '⟨a, f_root, ⟨b, m …⟩, n_dep⟩, μ → ⟨a, f, ⟨b, m …⟩, n_msg⟩, ⟨f, ((b m …) v …)⟩, μ[a ↦ msgs]',
  each: actors,
  apply(state, actor) {
    const { code, memory } = state.need(actors, actor);
    const address = addressOf(state, actor);
    const waiting = state.need(inboxes, address).messages;
    const messages = withoutOldest(waiting);
    const { values, dependency } = certain(oldestOf(waiting), 'a message');
    const [id, withTurn] = state.update(inboxes, address, { messages }).fresh(actor, 'turn');
    const [root, withRoot] = withTurn.fresh(actor, 'task');
    const inTurn = beginTurn(withRoot, root, { id, actor, address, dependency });
    const args = [code, Vector.from(memory), Vector.from(values)];
    return inTurn.start(root, behave(state), args, { operation: endOfTurn }, siteOf(code));
  },
  waiting: (state, actor) =>
    state.need(actors, actor).isBusy ? 'is in a turn whose root task turn-drop has removed' : undefined,
});

/** An address that is served already gets a second actor. */
export function startActor(state: State, address: Handle, behavior: Behavior): State {
  if (state.has(actors, address)) {
    const [second, named] = state.fresh(address, 'actor');
    return named.set(actors, second, { ...behavior, isBusy: false, sharesInboxOf: address });
  }
  return state
    .set(actors, address, { ...behavior, isBusy: false })
    .update(inboxes, address, { isServed: true });
}

/** Only the value of the program's own turn is ever asked for. */
function finishRoot(state: State, root: Handle, value: Value): State {
  const retired = state.remove(tasks, root);
  return root === state.main ? retired.resume(root, value) : retired.remove(controls, root);
}

export const childrenJoined = premise(
  'children-joined',
  'F_c ⊆ F_j',
  (state, task) => state.need(tasks, task).unjoined.length === 0,
);

const turnEnd = taskRule<[Value]>({
  name: 'turn-end',
  source: 'Fig. 12',
  summary:
    'Ends a turn whose dependency is none or has committed: its become takes effect, and its actors start.',
  premises: [childrenJoined, dependencyCommitted],
  conclusion: 'A ∪ ⟨a, f, beh, n_dep⟩, ⟨f, v, F_c, F_j, ⟨A′, beh′⟩⟩ → A ∪ A′ ∪ ⟨a, •, beh′ | beh, •⟩',
  at: endOfTurn,
  apply(state, root, [value]) {
    const { turn, effects } = state.need(tasks, root);
    let next = closeTurn(state, turn, 'end').update(actors, turn.actor, effects.become ?? {});
    for (const [address, behavior] of effects.spawned) next = startActor(next, address, behavior);
    return finishRoot(next, root, value);
  },
  waiting: waitingForDependency,
});

const turnFail = taskRule<[Value]>({
  name: 'turn-fail',
  source: 'Fig. 12, turn-end',
  summary: 'Ends a turn whose dependency has aborted, and discards its effects. Its tasks stay joinable.',
  premises: [childrenJoined, dependencyAborted],
  conclusion: '⟨a, f, beh, n_dep⟩, ⟨f, v, F_c, F_j, eff⟩ → ⟨a, •, beh, •⟩',
  at: endOfTurn,
  apply: (state, root, [value]) =>
    finishRoot(closeTurn(state, state.need(tasks, root).turn, 'fail'), root, value),
});

export function isAtEndOfBody(state: State, thread: Handle): boolean {
  return state.control(thread).operation === endOfBody;
}

const leftUnjoined = premise(
  'left-unjoined',
  'e = E[atomic★ v] and ¬all-joined(n), or e = v in a root task and F_c ⊈ F_j',
  (state, thread, args) =>
    !(isAtEndOfBody(state, thread) ? allJoined : childrenJoined).holds(state, thread, args),
);

const notDropped = premise(
  'not-dropped',
  'e = v or n_dep = • or τ(n_dep) ≠ ×',
  (state, thread, args) => !isAtEndOfBody(state, thread) || dependencyNotAborted.holds(state, thread, args),
);

function whatEnded(state: State, thread: Handle): string {
  if (isAtEndOfBody(state, thread)) return 'the transaction';
  return thread === state.main ? 'the program' : "an actor's turn";
}

const unjoinedRule = taskRule({
  name: 'unjoined',
  source: 'Ours, after sections 9.2.3 and 9.2.4',
  summary:
    'An attempt or a turn that ends before it has joined its tasks has an error, where the figures are stuck.',
  premises: [leftUnjoined, notDropped],
  conclusion: '⟨e, F_c, F_j⟩ → ⟨error unjoined, F_c, F_j⟩',
  uses: [hasJoinedAll],
  at: [endOfBody, endOfTurn],
  apply: (state, thread) => state.fail(thread, 'unjoined', unjoinedError(whatEnded(state, thread)).message),
});

const delayedError = rule({
  ...errorRule,
  summary: "A task's error ends the program once its turn's dependency is none or has committed.",
  premises: [dependencyCommitted],
  waiting: waitingForDependency,
});

/** `println` is the shared rule. It is listed because Chocola claims less of it. */
export const actorRules: readonly Rule[] = [
  spawnRule,
  becomeRule,
  sendRule,
  selfRule,
  receive,
  turnEnd,
  turnFail,
  unjoinedRule,
  delayedError,
  printRule,
];

const acceptEmptyMessage = new Primitive('main', [0, Infinity], (message) => {
  if (message.length === 0) return null;
  const text = printValue(Vector.from(message), { maxLength: 60 });
  throw new ProgramError('match', `main takes only empty messages until it uses become, but got ${text}`);
});

/** `(behavior [] [] nil)` */
const mainBehavior: Behavior = {
  code: new Primitive("main's behavior", [0, 0], () => acceptEmptyMessage),
  memory: [],
};

export function mainActor(state: State): Handle {
  return state.derived('actor', state.main);
}

/** Fig. 9: the program is the first turn of the main actor, and the thread `main` is its root task. */
export function startProgram(state: State, program: Fn): State {
  const actor = mainActor(state);
  const [id, named] = state.fresh(state.main, 'turn');
  const withInbox = named.set(inboxes, actor, { messages: emptyQueue, isServed: false });
  const turn = { id, actor, address: actor, dependency: null };
  const inTurn = beginTurn(startActor(withInbox, actor, mainBehavior), state.main, turn);
  return inTurn.start(state.main, program, [], { operation: endOfTurn });
}

/** Traces credit the steps of a root task to its actor. */
export function threadOf(state: State, key: Handle): Handle {
  const actor = key.kind === 'task' ? (state.get(tasks, key)?.turn.actor ?? key) : key;
  return actor === mainActor(state) ? state.main : actor;
}
