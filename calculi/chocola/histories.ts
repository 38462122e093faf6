import { digestOf, Handle, type Histories, println, type State } from '../../core/index.js';
import { heap, resolvers, tasks } from './state.js';
import { send } from './syntax.js';

/**
 * An abort undoes all but the lines printed, the messages sent, and the joins of older futures. The body
 * can get only at what it mentions, and at what the refs among that hold in the snapshot it is about to take.
 */
function abortLeavesNoTrace(state: State, owner: Handle): boolean {
  const refs = new Set<Handle>();
  const pending: unknown[] = [state.control(owner).args];
  for (const holder of pending) {
    const { mentions } = digestOf(holder);
    if (mentions === null || mentions.includes(println) || mentions.includes(send)) return false;
    for (const handle of mentions.filter((mention) => mention instanceof Handle)) {
      if (handle.kind === 'future') return false;
      if (handle.kind !== 'ref' || refs.has(handle)) continue;
      refs.add(handle);
      pending.push([state.get(heap, handle), state.get(resolvers, handle)]);
    }
  }
  return true;
}

export const histories: Histories = {
  threadKinds: ['actor'],
  standIns: ['task'],
  dependencyOf(state, key) {
    const dependency = state.get(tasks, key)?.turn.dependency;
    return dependency instanceof Handle ? dependency : null;
  },
  attempts: {
    variants: ['serializable'],
    abortLeavesNoTrace,
    plainRules: ['atomic', 'atomic-nested', 'deref', 'ref-set', 'commit-ok'],
  },
};
