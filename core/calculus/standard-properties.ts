import { type Either, left, right } from 'fp-ts/lib/Either.js';
import type { InputError } from '../errors.js';
import { didYouMean } from '../suggest.js';
import type { Program, PropertyKind, StatedProperty, StatedTest } from '../syntax/expression.js';
import { excerpt } from '../syntax/refusal.js';
import type { Calculus } from './calculus.js';
import type { Property } from './property.js';

export type StandardName =
  'determinacy' | 'quasi-determinacy' | 'deadlock-freedom' | 'error-freedom' | 'termination' | 'no-deadlock';

/** A property of the state graph, which the explorer judges itself. */
export interface StandardProperty {
  readonly kind: 'standard';
  readonly name: StandardName;
  /** Completes "holds when …". */
  readonly summary: string;
}

/** One that a program states with `defproperty`, or `fair-termination`, which has no tests. */
export interface TemporalProperty extends Pick<StatedProperty, 'name' | 'tests' | 'needs'> {
  readonly kind: 'temporal';
  readonly form: PropertyKind | 'fair-termination';
  readonly summary: string;
}

export type AnyProperty = Property | StandardProperty | TemporalProperty;

function standard(name: StandardName, summary: string): StandardProperty {
  return { kind: 'standard', name, summary };
}

export const standardProperties: readonly StandardProperty[] = [
  standard('determinacy', 'there is at most one outcome, all errors counting as one'),
  standard('quasi-determinacy', 'there is at most one outcome that is not an error'),
  standard('deadlock-freedom', 'neither deadlock nor livelock is an outcome'),
  standard('no-deadlock', 'deadlock is no outcome, although livelock may be'),
  standard('error-freedom', 'no outcome is an error'),
  standard('termination', 'no execution is infinite, even an unfair one'),
];

/** It is checked only when asked for by name. */
const fairTermination: TemporalProperty = {
  kind: 'temporal',
  form: 'fair-termination',
  name: 'fair-termination',
  summary: 'no fair execution is infinite',
  tests: [],
  needs: 0,
};

/** A test as it is written, on one short line. */
export function testText({ position: { source, start, end } }: StatedTest): string {
  const text = source.text.slice(start, end);
  return excerpt(text.replace(/("(?:\\.|[^"\\])*")|(?:\s|;.*)+/g, (_, string?: string) => string ?? ' '));
}

function temporal({ name, kind: form, tests, needs }: StatedProperty): TemporalProperty {
  const [first, second] = tests.map(testText);
  const summaries = {
    always: `${first} is true in every reachable state`,
    reachable: `${first} is true in some reachable state`,
    finally: `${first} is true at the end of every execution that has a value`,
    eventually: `${first} comes true in every fair execution`,
    'leads-to': `${first} is followed by ${second} in every fair execution`,
  };
  return { kind: 'temporal', form, name, summary: summaries[form], tests, needs };
}

/** With a program, those that it states come last. */
export function propertiesOf(calculus: Calculus, program?: Program): readonly AnyProperty[] {
  return [
    ...standardProperties,
    ...(calculus.properties ?? []),
    ...(program?.properties ?? []).map(temporal),
  ];
}

/** The kind of the program's property of this name, if it states one. */
export function statedKind({ properties = [] }: Program, name: string | null): PropertyKind | null {
  return properties.find((property) => property.name === name)?.kind ?? null;
}

export function findProperty(
  calculus: Calculus,
  name: string,
  program?: Program,
): Either<InputError, AnyProperty> {
  const properties = [...propertiesOf(calculus, program), fairTermination];
  const found = properties.find((property) => property.name === name);
  if (found !== undefined) return right(found);
  const names = properties.map((property) => property.name);
  const problem = `${calculus.name} has no property named ${name}.${didYouMean(name, names)}`;
  return left({ message: `${problem} It has ${names.join(', ')}.` });
}
