// What users hand in from JavaScript, where no type checker has seen it.

import { z } from 'zod';
import { refuse } from '../core/bad-input.js';
import type { Calculus } from '../core/calculus/calculus.js';
import type { Claims } from '../core/calculus/claims.js';
import type { Invariant, Monitor } from '../core/calculus/property.js';
import type { Rule } from '../core/calculus/rule.js';
import { findProperty } from '../core/calculus/standard-properties.js';
import type { Variant } from '../core/calculus/variant.js';
import { didYouMean } from '../core/suggest.js';
import { Operation } from '../core/values/functions.js';
import { reductions } from '../explorer/options.js';

type Shape<Described> = Record<keyof Described, z.ZodType>;

const text = z.string('must be a string');
const word = text.regex(/^[^\s,;]+$/, 'must be one word, with no comma or semicolon');
const callback = z.custom((value) => typeof value === 'function', 'must be a function');
const claim = z.union([z.boolean(), callback], 'must be a boolean or a function');
const operation = z.instanceof(Operation, { error: 'must be an Operation from "interleave"' });
const table = z.looseObject({ name: text }, 'must be a table');

function listOf<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z.array(item, 'must be an array');
}

/** A misspelt field would otherwise be ignored, and a variant that changes nothing breaks no property. */
function exactly<Fields extends z.ZodRawShape>(fields: Fields) {
  return z.strictObject(fields, {
    error(issue) {
      if (issue.code !== 'unrecognized_keys') return 'must be an object';
      const [key = ''] = issue.keys;
      return `has the unknown field ${key}.${didYouMean(key, Object.keys(fields))}`;
    },
  });
}

function namedListOf(item: z.ZodType<{ name: string }>): z.ZodType {
  return listOf(item).superRefine((items, context) => {
    const again = items.findIndex(({ name }, at) => items.findIndex((other) => other.name === name) < at);
    if (again >= 0) context.addIssue({ code: 'custom', path: [again], message: 'is defined twice' });
  });
}

const claims = {
  safe: claim.optional(),
  anyOrder: z.boolean('must be a boolean').optional(),
  footprint: callback.optional(),
  needs: listOf(operation).optional(),
} satisfies Shape<Claims>;

const line = z.union(
  [text, z.looseObject({ name: text, text, holds: callback })],
  'must be a string, or come from premise()',
);
const helper = z.looseObject({ name: text }, 'must come from helper()');
const replacement = z.looseObject({ helper, change: callback }, 'must come from replace()');

const rule = exactly({
  name: text.min(1, 'must not be empty'),
  source: text.optional(),
  summary: text.optional(),
  premises: listOf(line).optional(),
  uses: listOf(helper).optional(),
  conclusion: text.optional(),
  at: z.union([operation, listOf(operation)], 'must be an Operation, or an array of them').optional(),
  each: table.optional(),
  apply: callback,
  ...claims,
  among: callback.optional(),
  waiting: callback.optional(),
} satisfies Shape<Rule>).refine(
  ({ at, each }) => (at === undefined) !== (each === undefined),
  'must have either at (an operation) or each (a table)',
);

const described = {
  name: word,
  summary: text,
  impliedBy: z.union([text, z.looseObject({ name: text })], 'must be a property, or its name').optional(),
  about: z.strictObject({ events: listOf(text), absence: text }).optional(),
  explain: callback.optional(),
};

const monitor = exactly({
  ...described,
  kind: z.literal('monitor'),
  initial: z.unknown(),
  watches: z.record(text, z.enum(['ordered', 'unordered'], 'must be ordered or unordered').optional()),
  observe: callback,
  retains: callback.optional(),
  forget: callback.optional(),
  end: callback.optional(),
} satisfies Shape<Monitor>);

const invariant = exactly({
  ...described,
  kind: z.literal('invariant'),
  after: text.optional(),
  order: z.enum(['ordered', 'unordered'], 'must be ordered or unordered').optional(),
  observes: listOf(z.union([text, table], 'must be the name of a rule, or a table')).optional(),
  ignoresCallers: z.boolean().optional(),
  check: callback,
} satisfies Shape<Invariant>);

const property = z.discriminatedUnion(
  'kind',
  [monitor, invariant],
  'must come from monitor() or invariant()',
);
const theorem = z.looseObject({ property: text, premise: z.looseObject({ text }).optional() });

const forms = z.looseObject({}, 'must be an object');

const variant = exactly({
  name: word,
  summary: text,
  includes: listOf(text).optional(),
  rules: namedListOf(rule).optional(),
  amends: z.record(text, callback).optional(),
  removes: listOf(text).optional(),
  helpers: listOf(replacement).optional(),
  operations: listOf(operation).optional(),
  forms: forms.optional(),
  library: text.optional(),
  snippets: listOf(exactly({ place: text, write: callback })).optional(),
  claims: z.record(text, z.union([callback, exactly(claims)])).optional(),
  keeps: z.union([z.literal('all'), listOf(text)], "must be 'all' or the names of rules").optional(),
  theorems: listOf(theorem).optional(),
} satisfies Shape<Variant>);

const calculusFields = {
  name: word,
  title: text.optional(),
  paper: text.optional(),
  mainKind: text.optional(),
  syntax: z.looseObject(
    {
      operations: listOf(operation),
      forms,
      library: text.optional(),
      callable: z.looseObject({ madeBy: operation, asFunction: text }).optional(),
    },
    'must be an object with operations and forms',
  ),
  rules: namedListOf(rule),
  variants: namedListOf(variant).optional(),
  properties: namedListOf(property).optional(),
  theorems: listOf(theorem).optional(),
  helpers: listOf(replacement).optional(),
  generator: callback.optional(),
  shrinksByGenerator: z.boolean('must be a boolean').optional(),
  snippetPlaces: z.record(text, listOf(text)).optional(),
  picture: callback.optional(),
  start: callback.optional(),
  unfinished: callback.optional(),
  result: callback.optional(),
  contents: callback.optional(),
  threadOf: callback.optional(),
  explainError: callback.optional(),
  accesses: callback.optional(),
  histories: z
    .strictObject({
      threadKinds: listOf(text).optional(),
      standIns: listOf(text).optional(),
      labelOf: callback.optional(),
      dependencyOf: callback.optional(),
      attempts: z
        .strictObject({ variants: listOf(text), abortLeavesNoTrace: callback, plainRules: listOf(text) })
        .optional(),
    })
    .optional(),
} satisfies Shape<Calculus>;

/** A calculus may carry fields of its author's own, but none that looks like a misspelt one of ours. */
const calculus = z.looseObject(calculusFields, 'must be an object').superRefine((fields, context) => {
  const known = Object.keys(calculusFields);
  for (const field of Object.keys(fields).filter((key) => !known.includes(key))) {
    const advice = ['amends', 'removes', 'keeps', 'operations'].includes(field)
      ? ' Give it to extend.'
      : didYouMean(field, known);
    if (advice !== '')
      context.addIssue({ code: 'custom', message: `has the unknown field ${field}.${advice}` });
  }
});

const nouns: Readonly<Record<string, string>> = {
  rules: 'rule',
  variants: 'variant',
  properties: 'property',
};

function fieldOf(value: unknown, key: PropertyKey): unknown {
  return (value as Record<PropertyKey, unknown> | undefined)?.[key];
}

/** A path such as `rules, 2, apply`, as `apply of the rule commit`. */
function placeOf(noun: string, candidate: unknown, path: readonly PropertyKey[]): string {
  const parts = [`the ${noun} ${String(fieldOf(candidate, 'name'))}`];
  let value = candidate;
  for (const key of path) {
    value = fieldOf(value, key);
    if (typeof key !== 'number') {
      parts.push(String(key));
      continue;
    }
    const list = parts.pop() ?? '';
    const name = fieldOf(value, 'name');
    const isNamed = typeof name === 'string' && name !== '' && list in nouns;
    parts.push(isNamed ? `the ${nouns[list]} ${name}` : `${list}[${key}]`);
  }
  return parts.reverse().join(' of ');
}

function findFlaw(schema: z.ZodType, noun: string, candidate: unknown): string | undefined {
  const issue = schema.safeParse(candidate).error?.issues[0];
  if (issue === undefined) return undefined;
  return `${placeOf(noun, candidate, issue.path)} ${issue.message}${/[.?]$/.test(issue.message) ? '' : '.'}`;
}

function findEmptyTheorem(checked: Calculus): string | undefined {
  for (const { theorems = [] } of [checked, ...(checked.variants ?? [])]) {
    for (const theorem of theorems) {
      const found = findProperty(checked, theorem.property);
      if (found._tag === 'Left') return `a theorem is about nothing: ${found.left.message}`;
    }
  }
  return undefined;
}

const alreadyChecked = new WeakSet<object>();

/** It throws `BadInput` for the first thing that keeps the value from being a calculus. */
export function checkedCalculus(candidate: unknown, where: string): Calculus {
  const claimed = candidate as Calculus;
  if (alreadyChecked.has(claimed)) return claimed;
  const flaw = findFlaw(calculus, 'calculus', candidate) ?? findEmptyTheorem(claimed);
  if (flaw !== undefined) refuse(`In ${where}, ${flaw}`);
  alreadyChecked.add(claimed);
  return claimed;
}

const count = z
  .custom((value) => typeof value === 'number' && value >= 0, 'must be a number, 0 or more')
  .optional();
const searchOptions = z.looseObject(
  {
    reduction: z.enum(reductions, `must be one of ${reductions.join(', ')}`).optional(),
    maxStates: count,
    maxMemory: count,
    maxSteps: count,
    timeout: count,
    sample: count,
    seed: z.number('must be a number').optional(),
    profile: z.boolean('must be a boolean').optional(),
    onProgress: callback.optional(),
    signal: z.custom((value) => typeof value === 'object', 'must be an AbortSignal').optional(),
    runs: count,
    variants: listOf(text).optional(),
    against: listOf(text).optional(),
    refines: z.boolean('must be a boolean').optional(),
    examples: listOf(text).optional(),
    rules: listOf(text).optional(),
    outcome: text.optional(),
    property: z.unknown().optional(),
    properties: listOf(z.unknown()).optional(),
  },
  'must be an object',
);

/** It throws `BadInput` for an option that has a wrong value, or a name that looks misspelt. */
export function checkSearchOptions(options: unknown): void {
  const { data, error } = searchOptions.safeParse(options);
  const issue = error?.issues[0];
  if (issue !== undefined) refuse(`The option ${String(issue.path[0] ?? 'argument')} ${issue.message}.`);
  for (const own of [data?.property ?? [], ...(data?.properties ?? [])].flat()) {
    const flaw = typeof own === 'string' ? undefined : findFlaw(property, 'property', own);
    if (flaw !== undefined) refuse(`In the options, ${flaw}`);
  }
  const known = Object.keys(searchOptions.shape);
  for (const field of Object.keys(options as object).filter((key) => !known.includes(key))) {
    const advice = didYouMean(field, known);
    if (advice !== '') refuse(`There is no option ${field}.${advice}`);
  }
}
