// Two lemmas, for calculi whose attempts read a snapshot and publish all their writes at once.
import { excluding, type HandleSet, including, noHandles } from '../calculus/handle-collections.js';
import { type Lemma, lemma } from '../calculus/property.js';
import type { State } from '../calculus/state.js';
import { table } from '../calculus/table.js';
import type { Handle } from '../values/handle.js';
import type { EventOf, HistoryEvent } from './events.js';

interface Running {
  /** The refs that no other attempt may publish while this one runs, if it is to commit a write. */
  readonly guarded: HandleSet;
  readonly unpublished: HandleSet;
  /** The refs that others have published since it began. */
  readonly overwritten: HandleSet;
  /** Whether a ref has been both guarded and overwritten. Neither set is then kept. */
  readonly isStale: boolean;
}

const fresh: Running = { guarded: noHandles, unpublished: noHandles, overwritten: noHandles, isStale: false };

// A running attempt is not collectable, so that one which the calculus loses is noticed at the end.
const running = table<Running>('running attempts', {
  retains: ({ unpublished }) => unpublished,
  forget: (attempt, dead) => ({
    ...attempt,
    guarded: excluding(attempt.guarded, dead),
    overwritten: excluding(attempt.overwritten, dead),
  }),
});

const ended = table<'commit' | 'abort'>('ended attempts', { isCollectable: () => true });

/** Under the key `main`: the attempt that has published a write, and not yet committed. */
const publisher = table<Handle>('publisher');

function withRef(attempt: Running, set: 'guarded' | 'overwritten', ref: Handle): Running {
  if (attempt.isStale || attempt[set].includes(ref)) return attempt;
  const other = set === 'guarded' ? attempt.overwritten : attempt.guarded;
  if (other.includes(ref)) return { ...fresh, unpublished: attempt.unpublished, isStale: true };
  return { ...attempt, [set]: including(attempt[set], ref) };
}

function publish(state: State, { attempt, ref }: EventOf<'publish'>, own: Running): State | undefined {
  if (own.isStale || !own.unpublished.includes(ref)) return undefined;
  if ((state.get(publisher, state.main) ?? attempt) !== attempt) return undefined;
  let next = state
    .set(publisher, state.main, attempt)
    .set(running, attempt, { ...own, unpublished: excluding(own.unpublished, ref) });
  for (const key of state.keys(running).filter((other) => other !== attempt)) {
    const before = state.need(running, key);
    const after = withRef(before, 'overwritten', ref);
    if (after !== before) next = next.set(running, key, after);
  }
  return next;
}

/** The threads of an attempt that has ended may run on for a while. */
function isHarmlessAfter(ending: 'commit' | 'abort' | undefined, { type }: HistoryEvent): boolean {
  if (ending === undefined) return false;
  return type === 'read' || (ending === 'abort' && (type === 'write' || type === 'abort'));
}

function follow(state: State, event: HistoryEvent, guardsReads: boolean): State | undefined {
  const { attempt } = event;
  if (attempt === null) return event.type === 'read' && event.source === 'heap' ? state : undefined;
  const own = state.get(running, attempt);
  if (event.type === 'begin') {
    const isNew = own === undefined && !state.has(ended, attempt);
    return isNew && !state.has(publisher, state.main) ? state.set(running, attempt, fresh) : undefined;
  }
  if (own === undefined) return isHarmlessAfter(state.get(ended, attempt), event) ? state : undefined;
  if (event.type === 'publish') return publish(state, event, own);
  const isPublishing = state.get(publisher, state.main) === attempt;
  if (event.type === 'commit' ? own.unpublished.length > 0 : isPublishing) return undefined;
  switch (event.type) {
    case 'read':
      if (event.source === 'local' && own.unpublished.includes(event.ref)) return state;
      if (event.source !== 'snapshot') return undefined;
      return guardsReads ? state.set(running, attempt, withRef(own, 'guarded', event.ref)) : state;
    case 'write': {
      const unpublished = including(own.unpublished, event.ref);
      return state.set(running, attempt, { ...withRef(own, 'guarded', event.ref), unpublished });
    }
    default: {
      const over = state.remove(running, attempt).set(ended, attempt, event.type);
      return isPublishing ? over.remove(publisher, state.main) : over;
    }
  }
}

/**
 * If no attempt publishes after another has overwritten what it wrote, there is snapshot isolation. If that
 * goes for what it read too, those that write are serialized as they commit, and the others as they begin.
 */
export function validationLemmas(watches: Lemma['watches']): { ofWrites: Lemma; ofReads: Lemma } {
  const validation = (name: string, impliedBy?: Lemma): Lemma =>
    lemma<HistoryEvent>({
      name,
      impliedBy,
      watches,
      tables: [running, ended, publisher],
      follow: (state, event) => follow(state, event, impliedBy === undefined),
      acceptsEnd: (state, status) => status !== 'done' || state.keys(running).length === 0,
    });
  const ofReads = validation('validated-reads');
  return { ofReads, ofWrites: validation('validated-writes', ofReads) };
}
