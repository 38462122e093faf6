import { accept, refuse } from '../../../core/bad-input.js';
import type { Calculus } from '../../../core/calculus/calculus.js';
import { semanticsOf } from '../../../core/calculus/semantics.js';
import { type AnyProperty, findProperty } from '../../../core/calculus/standard-properties.js';
import { calculusOf, type Model, type ModelOptions, modelOf } from '../../../core/model.js';
import { separateProperties } from '../../../core/syntax/expander/properties.js';
import { type Expected, readExpectations, type Section } from '../../../core/syntax/expectations.js';
import { readSource } from '../../../core/syntax/reader.js';
import { catchRefusal } from '../../../core/syntax/refusal.js';
import type { Source } from '../../../core/syntax/source.js';

export interface ExpectedVerdict {
  readonly property: AnyProperty;
  readonly verdict: 'holds' | 'fails';
  readonly line: number;
}

/** A section of expectations whose names are all known to the calculus. */
export interface SectionTest {
  readonly model: Model;
  readonly variants: readonly string[];
  /** `null` when the section says nothing of outcomes. */
  readonly outcomes: readonly Expected[] | null;
  readonly verdicts: readonly ExpectedVerdict[];
  /** Those that the section is to have a line for, and has none. */
  readonly unrecorded: readonly AnyProperty[];
}

function isEmpty({ outcomes, holds, fails }: Section): boolean {
  return outcomes.length + holds.length + fails.length === 0;
}

type Reader = (variants: readonly string[]) => Model;

function testOf(
  calculus: Calculus,
  read: Reader,
  section: Section,
  records: readonly string[] = [],
): SectionTest {
  const variants = section.variants.map(({ text }) => text);
  for (const [at, { position }] of section.variants.entries()) {
    accept(semanticsOf(calculus, variants.slice(0, at + 1)), position);
  }
  const model = read(variants);
  const verdicts = (['holds', 'fails'] as const).flatMap((verdict) =>
    section[verdict].map(({ text, position }) => ({
      property: accept(findProperty(calculus, text, model.program), position),
      verdict,
      line: position.line,
    })),
  );
  const outcomes = section.outcomes.length > 0 || isEmpty(section) ? section.outcomes : null;
  const unrecorded = [...new Set(records)]
    .filter((name) => !verdicts.some(({ property }) => property.name === name))
    .map((name) => accept(findProperty(calculus, name, model.program)));
  return { model, variants, outcomes, verdicts, unrecorded };
}

/**
 * The sections of a specification. A property of which the default one says nothing has to hold there.
 * It throws `BadInput` for what is wrong whatever the program.
 */
export function sectionsOfSpec(spec: Source): Section[] {
  const { forms } = accept(readSource(spec));
  const { properties } = accept(catchRefusal(() => separateProperties(forms, () => false)));
  const all = accept(readExpectations(spec));
  const plain = all.find(({ variants }) => variants.length === 0) ?? {
    variants: [],
    outcomes: [],
    holds: [],
    fails: [],
  };
  const named = [...plain.holds, ...plain.fails].map(({ text }) => text);
  const unnamed = properties.filter(({ name }) => !named.includes(name));
  const holds = [...plain.holds, ...unnamed.map(({ name, position }) => ({ text: name, position }))];
  const sections = [{ ...plain, holds }, ...all.filter((section) => section !== plain)];
  if (sections.every(isEmpty)) refuse(`The specification ${spec.name} has no defproperty and no ;;> line.`);
  return sections;
}

/**
 * The tests of a program, or those that `options.spec` makes of it; `options.variants` go on top of each
 * section's own. With `fillsEmpty`, a file or a variant's section with no expectations is a test of its
 * outcomes. Each test is also to have a line for the properties that `records` names. It throws `BadInput`.
 */
export function testsIn(
  source: Source,
  calculi: readonly Calculus[],
  options: ModelOptions & { readonly fillsEmpty?: boolean; readonly records?: readonly string[] },
): SectionTest[] {
  const read: Reader = (own) =>
    accept(modelOf(source, calculi, { ...options, variants: [...own, ...(options.variants ?? [])] }));
  const { spec } = options;
  const calculus =
    spec === undefined ? accept(calculusOf(source, calculi, options.lang)) : read([]).semantics.base;
  const sections = spec === undefined ? accept(readExpectations(source)) : sectionsOfSpec(spec);
  const isToFill = (section: Section): boolean => section.variants.length > 0 || sections.every(isEmpty);
  const wanted = sections.filter((section) => !isEmpty(section) || (options.fillsEmpty && isToFill(section)));
  // A program with nothing to test is still read, and so are the names in a section with no expectations.
  for (const section of sections.filter((other) => !wanted.includes(other))) {
    if (wanted.length === 0 || section.variants.length > 0) testOf(calculus, read, section);
  }
  return wanted.map((section) => testOf(calculus, read, section, options.records));
}
