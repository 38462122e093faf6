import { refuse } from '../bad-input.js';
import type { Operation } from '../values/functions.js';
import type { Handle } from '../values/handle.js';
import type { Value } from '../values/value.js';
import type { Claims } from './claims.js';
import type { HandleSet } from './handle-collections.js';
import type { Helper } from './helper.js';
import type { State } from './state.js';
import type { Show } from './story.js';
import type { Table } from './table.js';

/** `undefined` or `[]` when the rule does not apply; several states when it can go several ways. */
export type Successors = State | readonly State[] | undefined;

/** A condition of a rule: the text that is printed, and the test that is run. */
export interface Premise<Args extends readonly Value[] = readonly Value[]> {
  /** What `drop:RULE.PREMISE`, `revise` and "why not?" call it. */
  readonly name: string;
  readonly text: string;
  holds(state: State, thread: Handle, args: Args): boolean;
}

/** What stands above a rule's bar. A string only binds or defines a name: `n fresh`. */
export type Line<Args extends readonly Value[] = readonly Value[]> = Premise<Args> | string;

/** A reduction rule, as `rule` gives it: a pure function from a state and a thread to the next states. */
export interface Rule<Args extends readonly Value[] = readonly Value[]> extends Claims<Args> {
  readonly name: string;
  /** Where the paper has it: `Fig. 11`. */
  readonly source?: string;
  /** One sentence for someone who does not hold the paper. */
  readonly summary?: string;
  /** The inference rule in Unicode, with `_` before a subscript. The typeset rule is made from it. */
  readonly premises?: readonly string[];
  readonly conclusion?: string;
  /** The helpers that it calls, directly or not. Their formulas are printed beside it. */
  readonly uses?: readonly Helper[];

  /** The rule is tried for each thread that stands at one of these, with the operation's arguments. */
  readonly at?: Operation | readonly Operation[];
  /** Or it is tried for each key of this table, as `thread`, with no arguments. */
  readonly each?: Table;
  /** The whole rule: it tests the premises, and gives `undefined` if one is false. */
  apply(state: State, thread: Handle, args: Args): Successors;
  /** For a rule with one successor for each handle of a set, in that order: the set. Only symmetry asks for it. */
  among?(state: State, thread: Handle): HandleSet;

  /** Better words than the false premise for a deadlock, as in `waits for future-1 to finish`. */
  waiting?(state: State, thread: Handle, args: Args, show: Show): string | undefined;
}

export interface RuleDefinition<Args extends readonly Value[] = readonly Value[]>
  extends Omit<Rule<Args>, 'premises' | 'apply'> {
  /** They are tested in order, so each may rely on those before it. */
  readonly premises?: readonly Line<Args>[];
  /** The effect, which is run when all premises hold. */
  apply(state: State, thread: Handle, args: Args): Successors;
}

export type Effect<Args extends readonly Value[] = readonly Value[]> = Rule<Args>['apply'];

export interface RuleParts {
  readonly lines: readonly Line[];
  readonly effect: Effect;
}

/** By `apply`, so that a copy of a rule has the parts for just as long as it behaves as they say. */
const partsByApply = new WeakMap<Effect, RuleParts>();

/**
 *     const isFree = premise<[Handle]>('free', 'σ(l) = •', (state, _, [lock]) => !state.has(owners, lock));
 */
export function premise<Args extends readonly Value[] = readonly Value[]>(
  name: string,
  text: string,
  holds: (state: State, thread: Handle, args: Args) => boolean,
): Premise<Args> {
  if (typeof name !== 'string' || typeof text !== 'string' || typeof holds !== 'function') {
    refuse('premise takes a name, a text and a function.');
  }
  if (!/^[^\s,;.]+$/.test(name)) {
    refuse(`The name of a premise is one word, with no comma, semicolon or full stop; "${name}" is not.`);
  }
  return { name, text, holds };
}

export function isPremise(line: Line): line is Premise {
  return typeof (line as Partial<Premise> | undefined)?.holds === 'function';
}

export function textOf(line: Line): string {
  return isPremise(line) ? line.text : line;
}

function holds(condition: Premise, state: State, thread: Handle, args: readonly Value[]): boolean {
  const verdict: unknown = condition.holds(state, thread, args);
  if (typeof verdict === 'boolean') return verdict;
  throw new TypeError(`its premise ${condition.name} must give true or false`);
}

/** The lines and the effect of a rule. One written with strings alone has its conditions in its effect. */
export function partsOf({ apply, premises = [] }: Rule): RuleParts {
  const parts = partsByApply.get(apply);
  if (parts === undefined) return { lines: premises, effect: apply };
  const named = parts.lines.filter(isPremise);
  const lines = premises.map((text) => named.find((line) => line.text === text) ?? text);
  // A copy with other texts still tests every premise. Each is taken to be reworded if it has a line in its place.
  const isReworded = lines.length >= parts.lines.length;
  for (const line of named.filter((candidate) => !lines.includes(candidate))) {
    const place = parts.lines.indexOf(line);
    const text = lines[place];
    if (isReworded && typeof text === 'string') lines[place] = { ...line, text };
    else lines.splice(place, 0, line);
  }
  return { lines, effect: parts.effect };
}

/** The rule with these parts in place of its own. */
export function withParts(base: Omit<Rule, 'premises'>, { lines, effect }: RuleParts): Rule {
  const premises = lines.map(textOf);
  const conditions = lines.filter(isPremise);
  const twice = conditions.find(({ name }, at) => conditions.findIndex((other) => other.name === name) < at);
  if (twice !== undefined) refuse(`The rule ${base.name} has two premises named ${twice.name}.`);
  if (conditions.length === 0) return { ...base, premises, apply: effect };
  const apply: Effect = (state, thread, args) => {
    for (const condition of conditions) {
      if (!holds(condition, state, thread, args)) return undefined;
    }
    return effect(state, thread, args);
  };
  partsByApply.set(apply, { lines, effect });
  return { ...base, premises, apply };
}

/** Why the rule does not apply, if a premise says. */
export function firstFalsePremise(
  tried: Rule,
  state: State,
  thread: Handle,
  args: readonly Value[],
): Premise | undefined {
  const named = partsOf(tried).lines.filter(isPremise);
  const inTestedOrder = partsByApply.get(tried.apply)?.lines.filter(isPremise) ?? [];
  const failed = inTestedOrder.find((condition) => !holds(condition, state, thread, args));
  return named.find(({ name }) => name === failed?.name);
}

/**
 * A rule that applies exactly when its premises hold. `Args` is what the operation's own `check` has made
 * sure of.
 *
 *     const acquire = rule<[Handle]>({
 *       name: 'acquire',
 *       at: lockOperation,
 *       premises: [isFree],
 *       conclusion: '⟨σ, t: E[lock l]⟩ → ⟨σ[l ↦ t], t: E[nil]⟩',
 *       apply: (state, thread, [lock]) => state.set(owners, lock, thread).resume(thread, null),
 *     });
 */
export function rule<Args extends readonly Value[] = readonly Value[]>(
  definition: RuleDefinition<Args>,
): Rule {
  const { premises, apply } = definition as RuleDefinition;
  // Whatever else is wrong with a definition is reported with the calculus that it is part of.
  if (!Array.isArray(premises) || !premises.some(isPremise) || typeof apply !== 'function') {
    return definition as Rule;
  }
  // In a copy of another rule, the text of one of its premises stands for that premise.
  const copied = partsByApply.get(apply);
  const lines = premises.map((line) => copied?.lines.find((known) => textOf(known) === line) ?? line);
  return withParts(definition, { lines, effect: copied?.effect ?? apply });
}

/** The operations at which the rule is tried; none if it is tried for each key of a table. */
export function operationsOf({ at = [] }: Rule): readonly Operation[] {
  return [at].flat();
}

/** Whether two rules take the same steps, whatever they print and claim. */
export function behaveAlike(left: Rule | undefined, right: Rule | undefined): boolean {
  if (left === undefined || right === undefined) return left === right;
  const [ours, theirs] = [operationsOf(left), operationsOf(right)];
  const isAtSame = ours.length === theirs.length && ours.every((operation) => theirs.includes(operation));
  return left.apply === right.apply && left.each === right.each && isAtSame;
}
