// The kit: all that a calculus is built from, ours or yours. docs/kit.md describes it.

// Rules.
export { type BaseEvent, errorRule, printRule } from './calculus/base-rules.js';
// A calculus, and changes to one.
export type { Access, Calculus, Histories, ProgramGenerator, Snippet } from './calculus/calculus.js';
// Claims of independence.
export {
  type Claims,
  type Footprint,
  type Independence,
  type IndivisibleRuns,
  type Interference,
  withClaims,
} from './calculus/claims.js';
export { type Extension, extend } from './calculus/extend.js';
export { functionOf, siteOf } from './calculus/function-of.js';
// States.
export {
  changeEntry,
  entryOf,
  excluding,
  type Family,
  family,
  type HandleMap,
  type HandleSet,
  handleMap,
  handleSet,
  including,
  keysOf,
  mapEntries,
  noEntries,
  noHandles,
  union,
  withEntry,
  withoutAll,
  withoutEntry,
} from './calculus/handle-collections.js';
export {
  assumption,
  type Formula,
  type Helper,
  helper,
  type Replacement,
  replace,
} from './calculus/helper.js';
export { compareHandles } from './calculus/name.js';
// Properties, and their explanations.
export { onlyMainPrints } from './calculus/only-main-prints.js';
// Pictures.
export type { Painter, Picture, PictureEdge, PictureNode, Tone } from './calculus/picture.js';
export {
  type InvariantTools,
  invariant,
  type Judgement,
  type Lemma,
  lemma,
  monitor,
  type PartialRun,
  type Property,
  Undecided,
  Violation,
} from './calculus/property.js';
export { emptyQueue, enqueued, oldestOf, type Queue, withoutOldest } from './calculus/queue.js';
export { type Revision, revise } from './calculus/revise.js';
export {
  type Effect,
  type Line,
  type Premise,
  premise,
  type Rule,
  type RuleDefinition,
  rule,
  type Successors,
} from './calculus/rule.js';
export { blamedSteps, type Frame, numbered, printsOf, Sketch } from './calculus/sketch.js';
export type { Event, Marker, State } from './calculus/state.js';
export {
  atLine,
  type Evidence,
  type Explanation,
  eventsOf,
  type Show,
  type Story,
  type StoryStep,
} from './calculus/story.js';
export { allocated, controls, type Table, table } from './calculus/table.js';
export type { Proviso, Theorem } from './calculus/theorem.js';
export type { Variant } from './calculus/variant.js';
// Values, and errors about them.
export { certain, LimitReached, ProgramError } from './errors.js';
export { type Edge, shortestCycle } from './history/cycle.js';
export { type Dependency, explainCycle } from './history/explain-cycle.js';
export {
  hasCycle,
  noPrecedence,
  type Precedence,
  precedes,
  predecessorsOf,
  withEdge,
  withEdges,
  withoutNode,
} from './history/precedence.js';
export {
  checkArity,
  expectCallable,
  expectFunction,
  expectHandle,
  expectKeyword,
  expectMap,
  expectNumber,
  expectVector,
  wrongType,
} from './library/expect.js';
// Syntax.
export { choose, println, randNth } from './library/operations.js';
export type { Site } from './machine/code.js';
export { type Control, type Failure, failing, finished } from './machine/control.js';
export type { PureResult } from './machine/evaluator.js';
export { redexOf } from './machine/readback.js';
export { digestOf, everyHandleIn, handlesIn, mentionsOperation } from './structure/digest.js';
export { same } from './structure/same.js';
export type { Expression, Program, Variable } from './syntax/expression.js';
export { subexpressions } from './syntax/expression.js';
export { type Form, isKeyword, isSymbol } from './syntax/form.js';
export { type Rewrite, type Syntax, type Toolbox, thunkForm } from './syntax/language.js';
// Transactions.
export { cycleAnomaly } from './transactions/anomalies.js';
export type { TransactionEvent } from './transactions/events.js';
export { transactionCycle } from './transactions/explain.js';
export { isolationProperties } from './transactions/properties.js';
export { compare as compareValues, containsFunction, equals, isData } from './values/compare.js';
export { type Arity, type Fn, Operation, Primitive } from './values/functions.js';
export { Handle } from './values/handle.js';
export { Keyword } from './values/keyword.js';
export { checkCollectionSize } from './values/limits.js';
export { describeValue, printValue } from './values/print.js';
export { SortedMap } from './values/sorted-map.js';
export { SortedSet } from './values/sorted-set.js';
export { isTruthy, type Value } from './values/value.js';
export { Vector } from './values/vector.js';
export { listed } from './wording.js';
