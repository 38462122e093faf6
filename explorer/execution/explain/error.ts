import { Draft, type World } from '../../../core/calculus/draft.js';
import type { Explanation } from '../../../core/calculus/story.js';
import { controls } from '../../../core/calculus/table.js';
import { certain } from '../../../core/errors.js';
import type { Site } from '../../../core/machine/code.js';
import type { Control, Failure } from '../../../core/machine/control.js';
import { Evaluator } from '../../../core/machine/evaluator.js';
import type { Frame } from '../../../core/machine/frame.js';
import { type Expression, expressionsIn } from '../../../core/syntax/expression.js';
import { excerpt } from '../../../core/syntax/refusal.js';
import type { Position } from '../../../core/syntax/source.js';
import { Primitive } from '../../../core/values/functions.js';
import type { Value } from '../../../core/values/value.js';
import { blaming } from '../../faults.js';
import { applyRule, startState, worldOf } from '../../stepping.js';
import type { Execution } from '../execution.js';
import { History } from '../history.js';
import { atLineOf, sentence } from './wording.js';

type Call = Extract<Expression, { kind: 'call' }>;

interface CallMade {
  readonly call: Call;
  readonly args: readonly Value[];
}

function textAt({ source, start, end }: Position): string {
  return source.text.slice(start, end).replace(/\s+/g, ' ');
}

function isCallOf(name: string, { callee }: Call): boolean {
  return callee.kind === 'constant' && callee.value instanceof Primitive && callee.value.name === name;
}

/** Leaves out the calls that a form expands to, and a `not`, whose argument says more. */
function isTelling(expression: Expression): expression is Call {
  if (expression.kind !== 'call' || isCallOf('not', expression)) return false;
  const { position, callee } = expression;
  return callee.position.start > position.start && callee.position.end < position.end;
}

/** The calls in the condition of the assertion at this place. */
function callsAsserted({ model }: Execution, place: Position): Map<Position, Call> {
  const conditions = expressionsIn([model.program.main]).flatMap((expression) =>
    expression.kind === 'call' && expression.position === place && isCallOf('assert', expression)
      ? expression.args.slice(0, 1)
      : [],
  );
  const calls = expressionsIn(conditions).filter(isTelling);
  return new Map(calls.map((call) => [call.position, call]));
}

/** Remembers nothing, so that each failure is an object of its own, with the last call that led to it. */
class CallWatcher extends Evaluator {
  readonly lastCalls = new Map<Failure | null | undefined, CallMade>();

  constructor(
    private readonly mostSteps: number,
    private readonly watched: ReadonlyMap<Position, Call>,
  ) {
    super(mostSteps);
  }

  override resume(frames: Frame | null, value: Value): Control {
    return this.watch((evaluator) => evaluator.resume(frames, value));
  }

  override call(frames: Frame | null, site: Site | null, callee: Value, args: readonly Value[]): Control {
    return this.watch((evaluator) => evaluator.call(frames, site, callee, args));
  }

  private watch(evaluate: (evaluator: Evaluator) => Control): Control {
    const evaluator = new Evaluator(this.mostSteps);
    let last: CallMade | undefined;
    evaluator.onCall = ({ position }, args) => {
      const call = this.watched.get(position);
      if (call !== undefined) last = { call, args };
    };
    const control = evaluate(evaluator);
    if (control.failure !== null && last !== undefined) this.lastCalls.set(control.failure, last);
    return control;
  }
}

/** A state keeps no more of a failure than its message, so the step that came to it is evaluated again. */
function lastCallBefore(execution: Execution, place: Position): CallMade | undefined {
  const { model, steps, maxSteps } = execution;
  const { key } = certain(steps.at(-1)).transition;
  const evaluator = new CallWatcher(maxSteps, callsAsserted(execution, place));
  const cause = steps.findLast(
    ({ transition: { before, after } }) => before.get(controls, key) !== after.get(controls, key),
  );
  if (cause === undefined) {
    const world: World = { ...worldOf(model, maxSteps), evaluator };
    const first = startState(model.semantics.calculus, world, new History().at(0));
    return evaluator.lastCalls.get(first.get(controls, world.main)?.failure);
  }
  const { rule, before, key: mover } = cause.transition;
  const successors = applyRule(rule, new Draft({ ...before.world, evaluator }, before.store), mover);
  return evaluator.lastCalls.get(successors[cause.choice]?.get(controls, key)?.failure);
}

/** `(= saw :shut) was (= :open :shut)`, for the last call that a failed assertion's condition made. */
function falsePartOf(execution: Execution, place: Position): string | null {
  const made = lastCallBefore(execution, place);
  if (made === undefined) return null;
  const written = textAt(made.call.position);
  const evaluated = `(${[excerpt(textAt(made.call.callee.position)), ...made.args.map(execution.show)].join(' ')})`;
  return written === evaluated ? null : `${excerpt(written)} was ${evaluated}`;
}

/** What there is to say of an execution's error beyond its message. */
export interface ErrorDetails {
  /** Where it was raised, or else the place of its cause. */
  readonly position: Position | null;
  readonly falsePart: string | null;
  readonly evidence: NonNullable<Explanation['evidence']>;
  readonly advice: string | null;
}

export function errorDetails(execution: Execution): ErrorDetails {
  const { kind, position } = certain(execution.failure ?? undefined, 'an error');
  const { calculus } = execution.model.semantics;
  const { evidence = [], advice = null } =
    blaming(`explainError of ${calculus.name}`, () => calculus.explainError?.(kind, execution.story())) ?? {};
  return {
    position: position ?? evidence[0]?.step?.position ?? null,
    falsePart: kind === 'assert' && position !== null ? falsePartOf(execution, position) : null,
    evidence,
    advice,
  };
}

export function explainError(execution: Execution): Explanation {
  const { kind, message, position } = certain(execution.failure ?? undefined, 'an error');
  const { thread } = certain(execution.steps.at(-1));
  const { falsePart, evidence, advice } = errorDetails(execution);
  const raising = `${thread} raises error:${kind}${atLineOf(position)}: ${message}`;
  const sentences = [raising, falsePart, advice].flatMap((text) => (text === null ? [] : sentence(text)));
  return { anomaly: 'error', summary: sentences.join(' '), ...(evidence.length > 0 && { evidence }) };
}
