// What the paper's text says of commit× and commit•, and its figures do not do: errata 3, 4 and 5.
import { chocola, chocolaParts } from '../../calculi/chocola/index.js';
import { entryOf, withEntry, withoutEntry } from '../../core/calculus/handle-collections.js';
import { invariant, monitor, Violation } from '../../core/calculus/property.js';
import { claim, premise } from '../support/claim.js';

const { tasks } = chocolaParts.tables;
const { dependencyCommitted } = chocolaParts.premises;
const holds = (property) => (model) => premise(model, property).replace('unmet', 'broken');
const asPrinted = (mentioning) => ({ effort: 0.1, brokenUnder: [{ variants: 'as-printed', mentioning }] });

const leavesNoTask = invariant({
  name: 'leaves-no-task',
  summary: 'an attempt that aborts has no unjoined task',
  after: 'abort',
  observes: [],
  check(state, { event }) {
    const unjoined = state.keys(tasks).flatMap((task) => state.need(tasks, task).unjoined);
    const isLeft = unjoined.some((task) => state.need(tasks, task).forkedIn === event.attempt);
    return isLeft ? new Violation('An attempt retried before it had joined its tasks.') : undefined;
  },
});

claim(
  'an attempt retries only when it has joined its tasks (section 9.2.3)',
  chocola,
  asPrinted(/atomic.*fork/),
  holds(leavesNoTask),
);

function joinsRemovedTask(state, task) {
  const [target] = state.control(task).args;
  return state.control(task).result === undefined && target?.kind === 'future' && !state.has(tasks, target);
}

const keepsEarlierTasks = monitor({
  name: 'keeps-earlier-tasks',
  summary: 'no turn that stands is stuck on a removed task',
  initial: null,
  watches: {},
  observe: () => null,
  end(_, status, state) {
    const isStuck = (task) => dependencyCommitted.holds(state, task) && joinsRemovedTask(state, task);
    const fails = status === 'deadlock' && state.keys(tasks).some(isStuck);
    return fails ? new Violation('A turn that stands waits for a removed task.') : undefined;
  },
});

claim(
  'dropping a turn takes no future from a turn that stands',
  chocola,
  asPrinted(/send b f/),
  holds(keepsEarlierTasks),
);

/** For each inbox and each turn, the attempts that sent the messages. */
const keepsCommittedMessages = monitor({
  name: 'keeps-committed-messages',
  summary: 'a turn on a message from a committed attempt neither fails nor is dropped',
  initial: { committed: [], senders: [] },
  watches: { commit: 'unordered', send: 'unordered', receive: 'unordered', 'turn-over': 'unordered' },
  observe({ committed, senders }, event) {
    const sendersOf = (key) => entryOf(senders, key) ?? [];
    if (event.type === 'commit') return { committed: withEntry(committed, event.attempt, true), senders };
    if (event.type === 'send') {
      return { committed, senders: withEntry(senders, event.to, [...sendersOf(event.to), event.attempt]) };
    }
    if (event.type === 'receive') {
      const [first = null, ...rest] = sendersOf(event.actor);
      return { committed, senders: withEntry(withEntry(senders, event.actor, rest), event.turn, [first]) };
    }
    const isLost = event.how !== 'end' && entryOf(committed, sendersOf(event.turn)[0]);
    if (isLost) return new Violation('The message of a committed attempt was lost.');
    return { committed, senders: withoutEntry(senders, event.turn) };
  },
  forget: ({ committed, senders }, dead) => ({
    committed: withoutEntry(committed, dead),
    senders: withoutEntry(senders, dead),
  }),
});

claim(
  'the message of a committed attempt is never lost',
  chocola,
  asPrinted(/atomic.*fork.*send b/),
  holds(keepsCommittedMessages),
);
