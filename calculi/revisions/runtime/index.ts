import type { Operation, Value } from '../../../core/index.js';
import type { Implementation, Perform, Runtime } from '../../../runtime/toolkit.js';
import * as syntax from '../syntax.js';
import { fork, join, type RevisionHandle, runMain } from './fork-join.js';
import { get, newRef, type Ref, refs, set, withDirectReads } from './refs.js';

// Each operation has checked the kinds of its arguments. `get` also serves direct reads, which have not.

const implementation: Implementation = {
  operations: new Map<Operation, Perform>([
    [syntax.ref, (args) => newRef(args[0] as Value, null)],
    [syntax.versioned, (args) => newRef(args[0] as Value, null)],
    [syntax.cumulative, (args) => newRef(args[0] as Value, args[1] as Value)],
    [syntax.deref, (args) => get(args[0] as Value)],
    [syntax.refSet, (args) => set(args[0] as Ref, args[1] as Value)],
    [syntax.rfork, (args) => fork(args[0] as Value)],
    [syntax.rjoin, (args) => join(args[0] as RevisionHandle)],
  ]),
  recording: { observes: [syntax.deref], forks: [syntax.rfork] },
  transform: withDirectReads,
  main: runMain,
  contents: (handle) => (refs.is(handle) ? get(handle) : undefined),
};

export const revisionsRuntime: Runtime = {
  name: 'revisions',
  syntax: syntax.syntax,
  implement: () => implementation,
};
