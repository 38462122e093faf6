import { type Either, left, right } from 'fp-ts/lib/Either.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { type AnyProperty, findProperty } from '../../core/calculus/standard-properties.js';
import type { Explanation } from '../../core/calculus/story.js';
import type { InputError } from '../../core/errors.js';
import { type Model, modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import type { Execution, ExecutionOptions } from './execution.js';
import { replayRun, saveRun } from './replay-run.js';
import { FORMAT, parseTrace, type SavedTrace, VERSION } from './trace-format.js';
import { explainViolation, needsTwoExecutions } from './violations.js';

export type { SavedTrace };

export interface SaveOptions {
  /** The name of the property that the execution breaks. */
  readonly property?: string | null;
  /** For the two kinds of determinacy, an execution with another outcome. */
  readonly other?: Execution | null;
}

export interface ReplayError extends InputError {
  /** `malformed` is bad input; `mismatch` is a well-formed trace that the rules do not bear out. */
  readonly kind: 'malformed' | 'mismatch';
}

export interface Replay {
  readonly execution: Execution;
  readonly other: Execution | null;
  readonly property: string | null;
  /** Why the property fails, worked out afresh. */
  readonly explanation: Explanation | null;
  /** What the file claims and the replay could neither confirm nor refute, as a sentence. */
  readonly unconfirmed: string | null;
}

/** The execution as plain data for `JSON.stringify`, with all that a replay needs but the calculus. */
export function saveTrace(execution: Execution, { property = null, other }: SaveOptions = {}): SavedTrace {
  const { program, semantics, set, spec } = execution.model;
  return {
    format: FORMAT,
    version: VERSION,
    source: { name: program.source.name, text: program.source.text },
    ...(spec && { spec: { name: spec.name, text: spec.text } }),
    calculus: semantics.calculus.name,
    variants: [...semantics.variants],
    set: { ...set },
    property,
    ...saveRun(execution),
    ...(other && { other: saveRun(other) }),
  };
}

function malformed(error: InputError): Either<ReplayError, never> {
  return left({ ...error, kind: 'malformed' });
}

function mismatch(message: string): Either<ReplayError, never> {
  return left({ message, kind: 'mismatch' });
}

function confirm(
  trace: SavedTrace,
  model: Model,
  property: AnyProperty | null,
  options: ExecutionOptions,
): Either<ReplayError, Replay> {
  const first = replayRun(model, trace, options);
  if (first._tag === 'Left') return mismatch(first.left);
  const second = trace.other === undefined ? right(null) : replayRun(model, trace.other, options);
  if (second._tag === 'Left') return mismatch(`The second execution does not replay. ${second.left}`);
  const { execution } = first.right;
  const other = second.right?.execution ?? null;
  const unconfirmed = first.right.unconfirmed ?? second.right?.unconfirmed ?? null;
  const replay = { execution, other, property: trace.property, explanation: null, unconfirmed };
  if (property === null) return right(replay);
  const explanation = explainViolation(property, execution, other);
  if (explanation !== null) return right({ ...replay, explanation });
  if (property.kind === 'temporal' && property.form === 'reachable') {
    return mismatch(
      `The trace claims that ${property.name} holds, but its steps reach no state that shows it.`,
    );
  }
  const reason = needsTwoExecutions(property)
    ? 'it does not hold two executions that show it'
    : 'its steps do not break it';
  return mismatch(`The trace claims that ${property.name} fails, but ${reason}.`);
}

/** Runs a saved trace through the rules of one of `calculi`, and believes nothing that it says. */
export function replayTrace(
  jsonText: string,
  calculi: readonly Calculus[],
  options: Pick<ExecutionOptions, 'maxSteps'> = {},
): Either<ReplayError, Replay> {
  const trace = parseTrace(jsonText);
  if (trace._tag === 'Left') return malformed(trace.left);
  const { source, calculus, variants, set, property: name } = trace.right;
  const spec = trace.right.spec && sourceOf(trace.right.spec.text, trace.right.spec.name);
  const model = modelOf(sourceOf(source.text, source.name), calculi, { lang: calculus, variants, set, spec });
  if (model._tag === 'Left') return malformed(model.left);
  const property =
    name === null ? right(null) : findProperty(model.right.semantics.calculus, name, model.right.program);
  if (property._tag === 'Left') return malformed(property.left);
  return confirm(trace.right, model.right, property.right, options);
}
