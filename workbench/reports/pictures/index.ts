import type { Explanation } from '../../../core/calculus/story.js';
import { LimitReached } from '../../../core/errors.js';
import type { Model } from '../../../core/model.js';
import { counted, grouped } from '../../../core/wording.js';
import type { Execution } from '../../../explorer/execution/execution.js';
import { nameMoves } from '../../../explorer/graph/move-names.js';
import type { StateSpace } from '../../../explorer/graph/state-space.js';
import { type GraphOptions, mapStates } from '../../../explorer/graph.js';
import { REACHED } from '../../../explorer/program-properties/explain.js';
import { Budget, finish, finishAsync, unlessCut, type Work } from '../../../explorer/search/budget.js';
import { cutText, placeOf } from '../search.js';
import type { Witness } from '../trace.js';
import { dotOf } from './dot.js';
import { endingOf, executionPicture } from './execution.js';
import { outlineOf } from './outline.js';
import { stateGraphPicture } from './state-graph.js';

/** Past these, Graphviz takes too long and nobody could read the result. */
export const pictureLimits = { states: 20_000, arrows: 500, steps: 2000, nodes: 400 } as const;

export const DRAWING = 'the drawing';
const ONE_EXECUTION = 'draw one execution (--view execution)';

export interface StateGraphOptions extends Omit<GraphOptions, 'including'> {
  /** An execution to mark: a counterexample, or a way to an outcome. */
  readonly marked?: Pick<Witness, 'execution'> & Partial<Witness>;
}

function tooLarge(problem: string, advice: string): never {
  throw new LimitReached(`${problem} Make the program smaller (--set NAME=VALUE), or ${advice}.`);
}

function titleOf({ program, semantics }: Model): string {
  const file = program.source.name.replace(/^.*[\\/]/, '');
  return `${file} (${[semantics.calculus.name, ...semantics.variants].join(', ')})`;
}

function markingSentences({
  execution,
  other,
  explanation,
}: NonNullable<StateGraphOptions['marked']>): string[] {
  if (!explanation) return [`The thick path leads to ${execution.outcome()?.text ?? 'the current state'}.`];
  if (explanation.anomaly === REACHED) return [explanation.summary, 'The thick path leads there.'];
  const paths = other ? 'The two thick paths are' : 'The red path is';
  return [explanation.summary, `${paths} the counterexample.`];
}

function* drawingStates(
  model: Model,
  { marked, ...options }: StateGraphOptions,
  yields: boolean,
): Work<string> {
  const including = [marked?.execution ?? [], marked?.other ?? []].flat();
  const maxStates = Math.min(options.maxStates ?? Infinity, pictureLimits.states);
  const budget = Budget.of(options, yields);
  const space = yield* mapStates(model, { ...options, maxStates, including, budget }, yields);
  if ('reason' in space) {
    if (space.reason === 'states') {
      tooLarge(`The graph has more than ${counted(maxStates, 'state')}, too many to draw.`, ONE_EXECUTION);
    }
    throw new LimitReached(`There is no graph: ${cutText({ ...space, place: placeOf(space.position) })}.`);
  }
  return unlessCut(budget.windUp(DRAWING, () => spaceDot(model, space, { ...options, marked })));
}

function spaceDot(model: Model, space: StateSpace, { marked, maxSteps }: StateGraphOptions): string {
  const outline = outlineOf(space);
  if (outline.chains.length > pictureLimits.arrows) {
    const size = `${counted(space.size, 'state')} and needs ${counted(outline.chains.length, 'arrow')}`;
    tooLarge(`The graph has ${size}; a picture has at most ${grouped(pictureLimits.arrows)}.`, ONE_EXECUTION);
  }
  const moves = outline.chains.flatMap((chain) => chain.moves);
  const names = nameMoves(model, { ...space, moves }, maxSteps);
  const isFailure = Boolean(marked?.explanation && !marked.other) && marked?.explanation?.anomaly !== REACHED;
  const picture = stateGraphPicture(outline, names, isFailure);
  return dotOf(picture, [titleOf(model), ...(marked ? markingSentences(marked) : [])]);
}

/** The graph of all states, as DOT. For one that is too large it throws `LimitReached`, with advice. */
export function stateGraphDot(model: Model, options: StateGraphOptions = {}): string {
  return finish(drawingStates(model, options, false));
}

/** Like `stateGraphDot`, but lets the event loop run, so that `signal` can be aborted. */
export function stateGraphDotAsync(model: Model, options: StateGraphOptions = {}): Promise<string> {
  return finishAsync(drawingStates(model, options, true));
}

/**
 * One execution, ended or not, in its calculus's own picture, as DOT. `explanation` says why it breaks a
 * property. For one that is too long it throws `LimitReached`, with advice.
 */
export function executionDot(execution: Execution, explanation: Explanation | null = null): string {
  const { length } = execution.steps;
  const picture = length > pictureLimits.steps ? null : executionPicture(execution, explanation);
  if (picture === null || picture.nodes.length > pictureLimits.nodes) {
    const limit = `${counted(pictureLimits.nodes, 'box', 'boxes')}, for at most ${counted(pictureLimits.steps, 'step')}`;
    tooLarge(
      `The execution has ${counted(length, 'step')}; a picture has at most ${limit}.`,
      'read its trace',
    );
  }
  return dotOf(
    picture,
    [`${titleOf(execution.model)}: ${endingOf(execution)}`, explanation?.summary ?? []].flat(),
  );
}
