// The rules in force as text, with what has been changed in them. No text is given that may no longer be true.
import { baseRules } from '../../core/calculus/base-rules.js';
import type { Helper } from '../../core/calculus/helper.js';
import { cameWithConclusion } from '../../core/calculus/revise.js';
import { behaveAlike, isPremise, partsOf, type Rule, textOf } from '../../core/calculus/rule.js';
import type { Semantics, Stage } from '../../core/calculus/semantics.js';

/** A line above a rule's bar. */
export interface LineReport {
  /** `null` for a line that only binds or defines a name. */
  readonly name: string | null;
  readonly text: string;
  readonly isChanged: boolean;
}

export interface RuleChange {
  /** Variants, and `extension` for a change to the calculus itself. */
  readonly by: readonly string[];
  readonly isAdded: boolean;
  /** The names of the premises that it no longer has. */
  readonly dropped: readonly string[];
  readonly isConclusionChanged: boolean;
  /** The parts whose code was changed with no new text. The report leaves their old text out. */
  readonly unknown: readonly Part[];
}

export interface RuleReport {
  readonly name: string;
  readonly source: string | null;
  readonly summary: string | null;
  /** The texts of `lines`. */
  readonly premises: readonly string[];
  readonly lines: readonly LineReport[];
  readonly conclusion: string | null;
  /** The names of the definitions that it uses. */
  readonly uses: readonly string[];
  readonly change: RuleChange | null;
  /** Whether it is one of the rules that all calculi have. */
  readonly isShared: boolean;
}

/** A helper's formula. */
export interface DefinitionReport {
  readonly name: string;
  /** `null` when it was changed with no new text. */
  readonly formula: readonly string[] | null;
  readonly changedBy: readonly string[];
}

export interface RulesReport {
  readonly rules: readonly RuleReport[];
  readonly definitions: readonly DefinitionReport[];
  readonly removed: readonly { readonly name: string; readonly by: string }[];
}

type Part = 'premises' | 'conclusion';

export function isShared({ apply }: Rule): boolean {
  return baseRules.some((base) => base.apply === apply);
}

function authorOf({ variant }: Stage): string {
  return variant ?? 'extension';
}

function named(rules: readonly Rule[], name: string): Rule | undefined {
  return rules.find((rule) => rule.name === name);
}

function rewordedParts(before: Rule, after: Rule): Part[] {
  const parts: Part[] = [];
  if ((before.premises ?? []).join('\n') !== (after.premises ?? []).join('\n')) parts.push('premises');
  if (before.conclusion !== after.conclusion) parts.push('conclusion');
  return parts;
}

/** The parts whose code one change has replaced, while it left their text. */
function undescribedParts(before: Rule, after: Rule): Part[] {
  const [old, next] = [partsOf(before), partsOf(after)];
  if (old.effect === next.effect) return [];
  const hasConclusion = cameWithConclusion(next.effect);
  if (hasConclusion !== undefined) return hasConclusion ? [] : ['conclusion'];
  const reworded = rewordedParts(before, after);
  // A new `apply` with no premises of its own decides by itself where the rule applies.
  const hasLostPremises = old.lines.some(isPremise) && !next.lines.some(isPremise);
  if (reworded.length === 0) return next.lines.some(isPremise) ? ['conclusion'] : ['premises', 'conclusion'];
  return hasLostPremises && !reworded.includes('premises') ? ['premises'] : [];
}

/** What the stages have done to one rule. */
class History {
  readonly authors: string[] = [];
  readonly unknown = new Set<Part>();
  /** A summary that was written for code that has since been replaced. */
  staleSummary: string | undefined;

  constructor(name: string, stages: readonly Stage[]) {
    for (const stage of stages) {
      const [before, after] = [named(stage.before, name), named(stage.after, name)];
      if (after === undefined) continue;
      if (before === undefined) this.authors.push(authorOf(stage));
      else this.note(stage, before, after);
    }
  }

  private note(stage: Stage, before: Rule, after: Rule): void {
    const reworded = rewordedParts(before, after);
    const undescribed = undescribedParts(before, after);
    if (!behaveAlike(before, after) || reworded.length > 0) this.authors.push(authorOf(stage));
    for (const part of reworded) this.unknown.delete(part);
    for (const part of undescribed) this.unknown.add(part);
    if (undescribed.length > 0) this.staleSummary = before.summary;
  }
}

function ruleReport(rule: Rule, stages: readonly Stage[]): RuleReport {
  const first = stages[0] === undefined ? rule : named(stages[0].before, rule.name);
  const { authors, unknown, staleSummary } = new History(rule.name, stages);
  const firstLines = first === undefined ? [] : partsOf(first).lines;
  const lines = (unknown.has('premises') ? [] : partsOf(rule).lines).map((line) => ({
    name: isPremise(line) ? line.name : null,
    text: textOf(line),
    isChanged: first !== undefined && !firstLines.some((old) => textOf(old) === textOf(line)),
  }));
  const isKept = (old: { name: string; text: string }): boolean =>
    unknown.has('premises') || lines.some(({ name, text }) => name === old.name || text === old.text);
  const change: RuleChange = {
    by: [...new Set(authors)],
    isAdded: first === undefined,
    dropped: firstLines.filter(isPremise).flatMap((old) => (isKept(old) ? [] : old.name)),
    isConclusionChanged: first !== undefined && first.conclusion !== rule.conclusion,
    unknown: [...unknown],
  };
  return {
    name: rule.name,
    source: rule.source ?? null,
    summary: rule.summary === staleSummary ? null : (rule.summary ?? null),
    premises: lines.map(({ text }) => text),
    lines,
    conclusion: unknown.has('conclusion') ? null : (rule.conclusion ?? null),
    uses: (rule.uses ?? []).filter(({ isAssumption }) => !isAssumption).map(({ name }) => name),
    change: authors.length === 0 ? null : change,
    isShared: isShared(rule),
  };
}

function definitionReport(defined: Helper, { calculus, stages }: Semantics): DefinitionReport {
  const staged = stages.flatMap((stage) => stage.replacements.map((it) => ({ it, by: authorOf(stage) })));
  const own = (calculus.helpers ?? []).filter((replacement) => !staged.some(({ it }) => it === replacement));
  let formula: readonly string[] | null = defined.formula ?? [];
  const changedBy = new Set<string>();
  for (const { it, by } of [...own.map((replacement) => ({ it: replacement, by: null })), ...staged]) {
    if (it.helper !== defined) continue;
    if (by !== null) changedBy.add(by);
    if (typeof it.formula === 'function') formula = formula && [it.formula(formula)].flat();
    else formula = it.formula === undefined ? null : [it.formula].flat();
  }
  return { name: defined.name, formula, changedBy: [...changedBy] };
}

export function rulesReport(semantics: Semantics): RulesReport {
  const { stages } = semantics;
  // The last stage has the rules as they were written, whatever has been done to them for one program.
  const rules = stages.at(-1)?.after ?? semantics.rules;
  const helpers = new Set([...rules.flatMap(({ uses = [] }) => uses), ...semantics.helpers.keys()]);
  const isGone = (rule: Rule, stage: Stage): boolean =>
    !named(stage.after, rule.name) && !named(rules, rule.name);
  return {
    rules: rules.map((rule) => ruleReport(rule, stages)),
    definitions: [...helpers]
      .filter(({ isAssumption }) => !isAssumption)
      .map((defined) => definitionReport(defined, semantics))
      .filter(({ formula }) => formula === null || formula.length > 0),
    removed: stages.flatMap((stage) =>
      stage.before.filter((rule) => isGone(rule, stage)).map(({ name }) => ({ name, by: authorOf(stage) })),
    ),
  };
}

/** `changed by serializable`, `added by stm` or `changed by no-wait, without the premise no-framer`. */
export function changeText({ by, isAdded, dropped }: RuleChange): string {
  const authors = `${isAdded ? 'added' : 'changed'} by ${by.map(authorText).join(', ')}`;
  if (dropped.length === 0) return authors;
  return `${authors}, without the ${dropped.length === 1 ? 'premise' : 'premises'} ${dropped.join(', ')}`;
}

export function authorText(author: string): string {
  return author === 'extension' ? 'an extension' : author;
}

/**
 * The definitions to print beside each of these rules: each beside the first that uses it, and a changed one
 * beside all. `others` are changed, but no rule says that it uses them.
 */
export function placeDefinitions(
  rules: readonly RuleReport[],
  definitions: readonly DefinitionReport[],
): {
  readonly beside: readonly (readonly DefinitionReport[])[];
  readonly others: readonly DefinitionReport[];
} {
  const firstUser = (name: string): number => rules.findIndex(({ uses }) => uses.includes(name));
  const beside = rules.map(({ uses }, at) =>
    definitions.filter(
      ({ name, changedBy }) => uses.includes(name) && (changedBy.length > 0 || firstUser(name) === at),
    ),
  );
  const others = definitions.filter(({ name, changedBy }) => changedBy.length > 0 && firstUser(name) < 0);
  return { beside, others };
}
