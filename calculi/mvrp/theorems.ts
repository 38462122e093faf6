import {
  type Event,
  type Handle,
  monitor,
  type Property,
  type State,
  type Theorem,
  Violation,
} from '../../core/index.js';
import { abortFreedom } from './properties/abort-freedom.js';
import { glitchFreedom } from './properties/glitch-freedom.js';
import { serializability, snapshotIsolation } from './properties/isolation.js';
import { threads } from './state.js';
import { join } from './syntax.js';

/** They are judged on the events of the rules, and never on the histories or on the stored graph. */
export const properties: readonly Property[] = [
  serializability,
  snapshotIsolation,
  glitchFreedom,
  abortFreedom,
];

function leadsToJoinCycle(state: State, start: Handle): boolean {
  const met = new Set<Handle>();
  for (let thread = start; state.control(thread).operation === join; ) {
    if (met.has(thread)) return true;
    met.add(thread);
    thread = state.control(thread).args[0] as Handle;
  }
  return false;
}

/** Only a thread can join, so this is the one way to a deadlock under a global lock. */
const noJoinCycle = monitor<null, Event>({
  name: 'no-join-cycle',
  summary: 'threads never join each other in a cycle',
  initial: null,
  watches: {},
  observe: (memory) => memory,
  end: (_memory, status, state) =>
    status === 'deadlock' && state.keys(threads).some((thread) => leadsToJoinCycle(state, thread))
      ? new Violation('Threads join each other in a cycle.')
      : undefined,
});

/** The premise of Theorem 1 is always met, since nodes are the only mutable state. */
export const theorems: readonly Theorem[] = [
  ...properties.map(({ name }) => ({ property: name, source: 'Theorem 1' })),
  {
    property: 'no-deadlock',
    source: 'section 4.2',
    premise: { text: noJoinCycle.summary, holds: [noJoinCycle] },
  },
];
