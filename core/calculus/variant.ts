import { refuse } from '../bad-input.js';
import { didYouMean } from '../suggest.js';
import type { Syntax } from '../syntax/language.js';
import { baseRules } from './base-rules.js';
import type { Calculus, Snippet } from './calculus.js';
import type { Claims } from './claims.js';
import type { Replacement } from './helper.js';
import { checkLabels, revise } from './revise.js';
import { type Rule, rule } from './rule.js';
import type { Theorem } from './theorem.js';

/** A change to a calculus, by the names of its rules and helpers. It can also add to the syntax. */
export interface Change extends Partial<Omit<Syntax, 'callable'>> {
  /** Each replaces the rule of its name, or is added. */
  readonly rules?: readonly Rule[];
  /** Replacements that build on the rule as it was; see `revise`. */
  readonly amends?: Readonly<Record<string, (previous: Rule) => Rule>>;
  readonly removes?: readonly string[];
  readonly helpers?: readonly Replacement[];
  readonly snippets?: readonly Snippet[];
  /**
   * The rules whose claims are still true after this change. The claims of all others, its own rules
   * too, are void.
   */
  readonly keeps?: 'all' | readonly string[];
  /** New claims, by the name of the rule, which need not be listed under `keeps`. Fields left out stay. */
  readonly claims?: Readonly<Record<string, Claims | ((previous: Claims) => Claims)>>;
  /** What it promises beyond the calculus's own theorems. */
  readonly theorems?: readonly Theorem[];
}

/** A change that is switched on by name. */
export interface Variant extends Change {
  readonly name: string;
  /** What it changes, and what then breaks. */
  readonly summary: string;
  /** Other variants that it switches on. */
  readonly includes?: readonly string[];
}

const DROP = 'drop:';

/** The name of the variant that every calculus has for each of its premises. */
export function dropping(ruleName: string, premiseName: string): string {
  return `${DROP}${ruleName}.${premiseName}`;
}

function dropVariant(name: string): Variant {
  const [, ruleName, premiseName] = /^drop:(.+)\.([^.]+)$/.exec(name) ?? [];
  if (ruleName === undefined || premiseName === undefined) {
    refuse(`${name} must name a rule and one of its premises, as in ${dropping('RULE', 'PREMISE')}.`);
  }
  const amend = (previous: Rule): Rule => {
    checkLabels(previous, [premiseName]);
    return revise({ drops: [premiseName] })(previous);
  };
  return { name, summary: `${ruleName} without its premise ${premiseName}.`, amends: { [ruleName]: amend } };
}

function findVariant(calculus: Calculus, name: string): Variant {
  const { variants = [] } = calculus;
  const found = variants.find((variant) => variant.name === name);
  if (found !== undefined) return found;
  if (name.startsWith(DROP)) return dropVariant(name);
  const known = variants.map((variant) => variant.name);
  const choices = known.length === 0 ? 'It has none.' : `It has ${known.join(', ')}.`;
  return refuse(`${calculus.name} has no variant named ${name}.${didYouMean(name, known)} ${choices}`);
}

/** The variants that are on, in the order in which they are applied: those that win come last. */
export function selectVariants(calculus: Calculus, names: readonly string[]): Variant[] {
  const wanted = new Set(names);
  const found: Variant[] = [];
  for (const name of wanted) {
    const variant = findVariant(calculus, name);
    found.push(variant);
    for (const included of variant.includes ?? []) wanted.add(included);
  }
  const listed = (calculus.variants ?? []).filter((variant) => found.includes(variant)).reverse();
  return [...listed, ...found.filter((variant) => !listed.includes(variant))];
}

/** A misspelt name would leave the rules as they are, and every property holding. */
function checkRuleNames(calculus: Calculus, change: Change, author: string): void {
  const added = [change, ...(calculus.variants ?? [])].flatMap(({ rules }) => rules ?? []);
  const known = [...calculus.rules, ...baseRules, ...added].map(({ name }) => name);
  const { amends = {}, removes = [], claims = {} } = change;
  const named = [...Object.keys(amends), ...removes, ...Object.keys(claims)];
  const unknown = named.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const problem = `${author} changes the rule ${unknown}, which ${calculus.name} does not have.`;
  refuse(problem + didYouMean(unknown, known));
}

function amended(previous: Rule, amend: (previous: Rule) => Rule, author: string): Rule {
  const next: Partial<Rule> | undefined = amend(previous);
  if (typeof next?.apply !== 'function' || next.name !== previous.name) {
    refuse(`${author} must amend the rule ${previous.name} by a function that gives a rule of that name.`);
  }
  return rule(next as Rule);
}

/** The rules after the change. `author` starts a sentence: `The variant blind`. */
export function changedRules(
  calculus: Calculus,
  before: readonly Rule[],
  change: Change,
  author: string,
): Rule[] {
  checkRuleNames(calculus, change, author);
  const rules = new Map([...before, ...(change.rules ?? []).map(rule)].map((each) => [each.name, each]));
  for (const [name, amend] of Object.entries(change.amends ?? {})) {
    const previous = rules.get(name);
    if (previous !== undefined) rules.set(name, amended(previous, amend, author));
  }
  for (const [name, claims] of Object.entries(change.claims ?? {})) {
    const previous = rules.get(name);
    if (previous === undefined) continue;
    const { safe, anyOrder, footprint, needs } = {
      ...previous,
      ...(typeof claims === 'function' ? claims(previous) : claims),
    };
    rules.set(name, { ...previous, safe, anyOrder, footprint, needs });
  }
  for (const name of change.removes ?? []) rules.delete(name);
  return [...rules.values()];
}

function withSnippets(calculus: Calculus, snippets: readonly Snippet[]): Calculus {
  const { name, generator, snippetPlaces = {} } = calculus;
  if (snippets.length === 0) return calculus;
  const places = Object.keys(snippetPlaces);
  if (generator === undefined || places.length === 0) refuse(`The generator of ${name} takes no snippets.`);
  for (const { place } of snippets.filter((snippet) => !places.includes(snippet.place))) {
    refuse(`The generator of ${name} has no place ${place} for a snippet. It has ${places.join(', ')}.`);
  }
  return { ...calculus, generator: (fc, later = []) => generator(fc, [...snippets, ...later]) };
}

/** The calculus with what the change adds to its syntax and its generator. */
export function withLanguage(calculus: Calculus, change: Change): Calculus {
  const { operations = [], forms = {}, library, snippets = [] } = change;
  const generating = withSnippets(calculus, snippets);
  if (operations.length + Object.keys(forms).length === 0 && library === undefined) return generating;
  const { syntax } = calculus;
  const names = operations.map(({ name }) => name);
  return {
    ...generating,
    syntax: {
      ...syntax,
      operations: [...syntax.operations.filter(({ name }) => !names.includes(name)), ...operations],
      forms: { ...syntax.forms, ...forms },
      library: library === undefined ? syntax.library : `${syntax.library ?? ''}\n${library}`,
    },
  };
}
