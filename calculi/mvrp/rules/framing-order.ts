import type { State } from '../../../core/calculus/state.js';
import type { Handle } from '../../../core/values/handle.js';
import { isInput, nodeOf } from '../node.js';
import { evaluations, todos, visited } from '../state.js';
import { evaluated } from '../syntax.js';
import { edgeChanges } from './edges.js';
import { holds, versionOf, visitedBy } from './histories.js';
import { isScheduled, runsAlone } from './independence.js';

function isAboutToDrop(state: State, task: Handle): boolean {
  return state.control(task).operation === evaluated && edgeChanges(state, task).dropped.length > 0;
}

/** Whether a framing transaction has followed an edge that has since been dropped. */
function hasStrayed(state: State, transaction: Handle): boolean {
  const isStray = (node: Handle): boolean =>
    versionOf(state, transaction, node)?.kind === 'mark' ||
    !nodeOf(state, transaction, node).dependencies.some((source) => holds(state, transaction, source));
  const reached = [...visitedBy(state, transaction), ...state.need(todos, transaction)];
  return reached.some((node) => !isInput(node) && isStray(node));
}

function racesWithDrop(state: State): boolean {
  return (
    state.keys(evaluations).some((task) => isAboutToDrop(state, task)) ||
    state.keys(todos).some((transaction) => hasStrayed(state, transaction))
  );
}

/**
 * The claim of `frame` and `switch`. A framing transaction precedes no executing one, so it ends in the
 * same order as if it did all its framing just before `switch`: only when it starts is a choice (see
 * `isMidway` of `todos`). The one exception is a `drop` in the middle, which leaves it a version that it does
 * not need (`needless-mark.ilv`, `needless-mark-livelock.ilv`).
 */
export function mayFrameOn(state: State, transaction: Handle): boolean {
  if (runsAlone(state, transaction)) return true;
  if (!isScheduled(state) || !state.has(visited, transaction)) return false;
  return !racesWithDrop(state);
}
