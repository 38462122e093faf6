import { refuse } from '../bad-input.js';
import { didYouMean, refuseUnknownFields } from '../suggest.js';
import type { Value } from '../values/value.js';
import { type Effect, isPremise, type Line, partsOf, type Rule, withParts } from './rule.js';

/** What to change in a rule. A line is called by its name if it is a premise, and else by its text. */
export interface Revision<Args extends readonly Value[] = readonly Value[]>
  extends Pick<Rule<Args>, 'source' | 'uses' | 'at' | 'waiting'> {
  /** A rule that behaves differently loses its old summary. */
  readonly summary?: string | ((previous: string) => string);
  readonly drops?: readonly string[];
  /** A string in place of a premise rewords it, and keeps its test. */
  readonly replaces?: Readonly<Record<string, Line<Args>>>;
  /** They go after the others. */
  readonly adds?: readonly Line<Args>[];
  /** Give the conclusion with it, or that is printed as unknown. */
  effect?(previous: Effect<Args>): Effect<Args>;
  readonly conclusion?: string | ((previous: string) => string);
}

const fields = [
  'source',
  'summary',
  'drops',
  'replaces',
  'adds',
  'effect',
  'conclusion',
  'uses',
  'at',
  'waiting',
] satisfies (keyof Revision)[];

/** The effects that `revise` made, and whether each came with its conclusion. */
const revisedEffects = new WeakMap<Effect, boolean>();
/** The lines that earlier revisions took away, which another variant may still name. */
const formerLines = Symbol('former lines');

type Revised = Rule & { readonly [formerLines]?: readonly string[] };

/** `undefined` for an effect that did not come from `revise`. */
export function cameWithConclusion(effect: Effect): boolean | undefined {
  return revisedEffects.get(effect);
}

function labelOf(line: Line): string {
  return isPremise(line) ? line.name : line;
}

function premiseNames(rule: Rule): string[] {
  return partsOf(rule).lines.filter(isPremise).map(labelOf);
}

/** Refuses a label that is not `known`. */
export function checkLabels(rule: Rule, labels: readonly string[], known = premiseNames(rule)): void {
  const unknown = labels.find((label) => !known.includes(label));
  if (unknown === undefined) return;
  const names = premiseNames(rule);
  const choices = names.length === 0 ? 'It has no named premises.' : `It has ${names.join(', ')}.`;
  refuse(`The rule ${rule.name} has no premise ${unknown}.${didYouMean(unknown, names)} ${choices}`);
}

function revisedLines(lines: readonly Line[], { drops = [], replaces = {}, adds = [] }: Revision): Line[] {
  const kept = lines.filter((line) => !drops.includes(labelOf(line)));
  const replaced = kept.map((line) => {
    if (!Object.hasOwn(replaces, labelOf(line))) return line;
    const next = replaces[labelOf(line)] as Line;
    return isPremise(line) && !isPremise(next) ? { ...line, text: next } : next;
  });
  return [...replaced, ...adds];
}

function revisedEffect(previous: Effect, { effect, conclusion }: Revision): Effect {
  if (effect === undefined) return previous;
  const next = effect(previous);
  if (next !== previous) revisedEffects.set(next, conclusion !== undefined);
  return next;
}

function reworded(wording: Revision['summary'], previous: string | undefined): string | undefined {
  return typeof wording === 'function' ? wording(previous ?? '') : wording;
}

function changesBehaviour({ drops = [], replaces = {}, adds = [], effect }: Revision): boolean {
  return drops.length > 0 || effect !== undefined || [...Object.values(replaces), ...adds].some(isPremise);
}

/**
 * For a variant's `amends`: changes some parts of a rule, and keeps the others.
 *
 *     amends: { 'commit-ok': revise({ drops: ['no-conflict'] }) }
 */
export function revise<Args extends readonly Value[] = readonly Value[]>(
  changes: Revision<Args>,
): (previous: Rule) => Rule {
  refuseUnknownFields(changes, fields, 'revise');
  const revision = changes as Revision;
  const labels = [...(revision.drops ?? []), ...Object.keys(revision.replaces ?? {})];
  return (previous: Revised): Revised => {
    const { lines, effect } = partsOf(previous);
    checkLabels(previous, labels, [...lines.map(labelOf), ...(previous[formerLines] ?? [])]);
    const oldSummary = changesBehaviour(revision) ? undefined : previous.summary;
    const described: Revised = {
      ...previous,
      source: revision.source ?? previous.source,
      summary: reworded(revision.summary, previous.summary) ?? oldSummary,
      conclusion: reworded(revision.conclusion, previous.conclusion) ?? previous.conclusion,
      uses: revision.uses ?? previous.uses,
      at: revision.at ?? previous.at,
      waiting: revision.waiting ?? previous.waiting,
      [formerLines]: [...(previous[formerLines] ?? []), ...labels],
    };
    return withParts(described, {
      lines: revisedLines(lines, revision),
      effect: revisedEffect(effect, revision),
    });
  };
}
