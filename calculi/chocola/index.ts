import type { Calculus } from '../../core/calculus/calculus.js';
import { withClaims } from '../../core/calculus/claims.js';
import type { State } from '../../core/calculus/state.js';
import { controls } from '../../core/calculus/table.js';
import type { Handle } from '../../core/values/handle.js';
import { accesses } from './events.js';
import { generator } from './generator.js';
import { picture } from './picture.js';
import { properties } from './properties.js';
import { startProgram, threadOf } from './rules/turns.js';
import { rules } from './rules.js';
import { actors, heap } from './state.js';
import { syntax } from './syntax.js';
import { theorems } from './theorems.js';
import { variants } from './variants.js';

/** A turn stays active with no unfinished task only if a variant has removed its root. */
function unfinished(state: State): readonly Handle[] {
  const running = state.keys(controls).filter((task) => state.control(task).result === undefined);
  return running.length > 0
    ? running
    : state.keys(actors).filter((actor) => state.need(actors, actor).isBusy);
}

export const chocola: Calculus = withClaims(
  {
    name: 'chocola',
    title: 'PureChocola: futures, transactions and actors',
    paper: 'Swalens, De Koster and De Meuter, "Chocola: Composable Concurrency Language"',
    syntax,
    rules,
    variants,
    properties,
    picture,
    theorems,
    generator,
    mainKind: 'task',
    start: startProgram,
    unfinished,
    contents: (state, handle) => state.get(heap, handle),
    threadOf,
    accesses,
  },
  {},
);
