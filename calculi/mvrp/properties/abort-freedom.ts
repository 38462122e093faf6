import {
  type BaseEvent,
  type Evidence,
  type Explanation,
  eventsOf,
  listed,
  monitor,
  type Story,
  Violation,
} from '../../../core/index.js';
import type { AbortEvent } from '../events.js';
import { transactionOf } from '../state.js';
import { Narrator } from './narrator.js';

function explainAbort({ transaction, conflicts }: AbortEvent, story: Story): Explanation {
  const { show } = story;
  const prints = eventsOf<BaseEvent, 'print'>(story, 'print').filter(
    ({ step: { before, thread } }) =>
      thread.kind !== 'thread' && transactionOf(before, thread) === transaction,
  );
  const evidence = prints.map(
    ({ event, step }): Evidence => ({ text: `${show(transaction)} printed ${show(event.line)}`, step }),
  );
  const cause = `another transaction has meanwhile changed the value or the edges of ${listed(conflicts.map(show))}`;
  const lines = listed(prints.map(({ event }) => show(event.line)));
  const effects =
    prints.length === 0 ? 'Its code runs again.' : `It has printed ${lines}, and its code runs again.`;
  const introduction = new Narrator(story).introduce([transaction]);
  return {
    anomaly: 'abort',
    summary: `Abort: ${show(transaction)} begins afresh, because ${cause}. ${effects} ${introduction}`,
    evidence,
  };
}

export const abortFreedom = monitor<null, AbortEvent, AbortEvent>({
  name: 'abort-freedom',
  summary: 'no transaction begins afresh, so that every side effect happens once',
  initial: null,
  about: { events: ['begin'], absence: 'no transaction ran' },
  watches: { abort: 'unordered' },
  observe: (_memory, event) => new Violation(event),
  explain: explainAbort,
});
