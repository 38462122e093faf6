import type { Picture } from '../../../core/calculus/picture.js';
import type { Explanation } from '../../../core/calculus/story.js';
import { LimitReached } from '../../../core/errors.js';
import type { Model } from '../../../core/model.js';
import { counted, grouped } from '../../../core/wording.js';
import type { Execution } from '../../../explorer/execution/execution.js';
import { exploring } from '../../../explorer/explore.js';
import { nameMoves } from '../../../explorer/graph/move-names.js';
import type { StateSpace } from '../../../explorer/graph/state-space.js';
import { type GraphOptions, mapStates } from '../../../explorer/graph.js';
import { REACHED } from '../../../explorer/program-properties/explain.js';
import { Budget, unlessCut, type Work } from '../../../explorer/search/budget.js';
import { cutText, placeOf, type Subject, subjectOf } from '../search.js';
import type { Witness } from '../trace.js';
import { dotOf } from './dot.js';
import { endingOf, executionPicture } from './execution.js';
import { folded } from './folding.js';
import { outlineOf } from './outline.js';
import { stateGraphPicture } from './state-graph.js';

export { withoutTitles } from './dot.js';

/** Past these, Graphviz takes too long and nobody could read the result. */
export const pictureLimits = { states: 20_000, arrows: 500, steps: 2000, nodes: 400 } as const;

export const DRAWING = 'the drawing';
const ONE_EXECUTION = 'draw one execution (--view path, --view execution)';

/** A picture as plain data. */
export interface PictureReport extends Subject, Picture {
  /** What was drawn, which is `path` also if the states were too many. */
  readonly view: 'states' | 'path' | 'execution';
  /** The paragraphs over the picture. */
  readonly caption: readonly string[];
  /** How many states the search stored, for the view `states`. */
  readonly states: number | null;
}

/** Its message advises options of the command line, and its `problem` does not. */
export class TooLarge extends LimitReached {
  constructor(
    readonly problem: string,
    advice: string,
  ) {
    super(`${problem} Make the program smaller (--set NAME=VALUE), or ${advice}.`);
  }
}

export interface StateGraphOptions extends Omit<GraphOptions, 'including'> {
  /** An execution to mark: a counterexample, or a way to an outcome. */
  readonly marked?: Pick<Witness, 'execution'> & Partial<Witness>;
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

function* drawingSpace(
  model: Model,
  { marked, ...options }: StateGraphOptions,
  yields: boolean,
): Work<PictureReport> {
  const including = [marked?.execution ?? [], marked?.other ?? []].flat();
  const maxStates = Math.min(options.maxStates ?? Infinity, pictureLimits.states);
  const budget = Budget.of(options, yields);
  const space = yield* mapStates(model, { ...options, maxStates, including, budget }, yields);
  if ('reason' in space) {
    if (space.reason === 'states') {
      throw new TooLarge(
        `The graph has more than ${counted(maxStates, 'state')}, too many to draw.`,
        ONE_EXECUTION,
      );
    }
    throw new LimitReached(`There is no graph: ${cutText({ ...space, place: placeOf(space.position) })}.`);
  }
  const report = unlessCut(budget.windUp(DRAWING, () => spaceReport(model, space, { ...options, marked })));
  if (space.stored === null || (options.reduction ?? 'partial-order') !== 'partial-order') return report;
  // Otherwise the picture would seem to contradict the count that a search reports.
  const { complete, stats } = yield* exploring(model, { maxSteps: options.maxSteps, budget }, yields);
  if (!complete || stats.states >= space.stored) return report;
  const fewer = `The search for outcomes, which takes alike threads for one, stores ${counted(stats.states, 'state')}.`;
  return { ...report, legend: `${report.legend} ${fewer}` };
}

function spaceReport(
  model: Model,
  space: StateSpace,
  { marked, maxSteps }: StateGraphOptions,
): PictureReport {
  const outline = outlineOf(space);
  const arrows = outline.chains.length + outline.branches.size;
  if (arrows > pictureLimits.arrows) {
    const need = `needs ${counted(arrows, 'arrow')}; a picture has at most ${grouped(pictureLimits.arrows)}.`;
    if (space.stored === null) throw new TooLarge(`The path ${need}`, 'read its trace');
    throw new TooLarge(`The graph has ${counted(space.stored, 'state')} and ${need}`, ONE_EXECUTION);
  }
  const moves = [...outline.chains.flatMap((chain) => chain.moves), ...[...outline.branches.values()].flat()];
  const isFailure = (marked?.explanation?.anomaly ?? REACHED) !== REACHED;
  const names = nameMoves(model, { ...space, moves }, maxSteps);
  return {
    ...subjectOf(model),
    view: space.stored === null ? 'path' : 'states',
    caption: [titleOf(model), ...(marked ? markingSentences(marked) : [])],
    states: space.stored,
    ...stateGraphPicture(outline, names, isFailure && !marked?.other),
  };
}

/**
 * The reduced graph of states. If that is too large, it gives the marked path with its branches, and says so;
 * with nothing marked it throws `TooLarge`.
 */
export function* drawingStates(
  model: Model,
  options: StateGraphOptions,
  yields: boolean,
): Work<PictureReport> {
  const budget = Budget.of(options, yields);
  try {
    return yield* drawingSpace(model, { ...options, budget }, yields);
  } catch (error) {
    if (!(error instanceof TooLarge) || options.marked === undefined || options.isPathOnly) throw error;
    const path = yield* drawingSpace(model, { ...options, budget, isPathOnly: true }, yields);
    return { ...path, caption: [...path.caption, `${error.problem} So only this path is drawn.`] };
  }
}

/**
 * One execution, ended or not, in its calculus's own picture. `explanation` says why it breaks a property.
 * For one that is too long it throws `TooLarge`.
 */
export function executionDrawing(
  execution: Execution,
  explanation: Explanation | null = null,
): PictureReport {
  const { model, steps } = execution;
  const picture =
    steps.length > pictureLimits.steps ? null : folded(executionPicture(execution, explanation));
  if (picture === null || picture.nodes.length > pictureLimits.nodes) {
    const limit = `${counted(pictureLimits.nodes, 'box', 'boxes')}, for at most ${counted(pictureLimits.steps, 'step')}`;
    throw new TooLarge(
      `The execution has ${counted(steps.length, 'step')}; a picture has at most ${limit}.`,
      'read its trace',
    );
  }
  const caption = [`${titleOf(model)}: ${endingOf(execution)}`, explanation?.summary ?? []].flat();
  return { ...subjectOf(model), view: 'execution', caption, states: null, ...picture };
}

export function pictureDot(report: PictureReport): string {
  return dotOf(report, report.caption);
}
