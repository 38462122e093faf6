import { chain, type Either, left, right } from 'fp-ts/lib/Either.js';
import type { Calculus } from './calculus/calculus.js';
import { type Semantics, semanticsFor, semanticsOf } from './calculus/semantics.js';
import { findProperty } from './calculus/standard-properties.js';
import type { InputError } from './errors.js';
import { didYouMean } from './suggest.js';
import { expandProgram } from './syntax/expand.js';
import type { Program } from './syntax/expression.js';
import { type Reading, readSource } from './syntax/reader.js';
import type { Position, Source } from './syntax/source.js';

/** A program together with the rules that it runs under. */
export interface Model {
  readonly program: Program;
  readonly semantics: Semantics;
  /** The `def`s that were given other values, by name. */
  readonly set: Readonly<Record<string, string>>;
  /** The file that its properties come from, if not the program's own. */
  readonly spec?: Source;
}

export interface ModelOptions {
  /** The language of a program that has no `#lang` line. */
  readonly lang?: string;
  readonly variants?: readonly string[];
  /** From the name of a top-level `def` to the text of the form that replaces its value. */
  readonly set?: Readonly<Record<string, string>>;
  /** A file whose properties take the place of the program's own. */
  readonly spec?: Source;
}

export function findCalculus(
  calculi: readonly Calculus[],
  name: string,
  position?: Position,
): Either<InputError, Calculus> {
  const found = calculi.find((calculus) => calculus.name.toLowerCase() === name.toLowerCase());
  if (found !== undefined) return right(found);
  const names = calculi.map((calculus) => calculus.name);
  const advice = /\.ilv$/i.test(name) ? ' Give the name of a calculus, not a file.' : didYouMean(name, names);
  const message = `There is no language named ${name}.${advice} There are ${names.join(', ')}.`;
  return left({ message, position });
}

function chooseCalculus(
  source: Source,
  { lang }: Reading,
  calculi: readonly Calculus[],
  asked: string | undefined,
): Either<InputError, Calculus> {
  if (lang !== null && asked !== undefined && lang.name !== asked.toLowerCase()) {
    const message = `The program is in ${lang.name}, but --lang says ${asked}. --lang is for programs with no #lang line.`;
    return left({ message, position: lang.position });
  }
  const name = lang?.name ?? asked;
  if (name !== undefined) return findCalculus(calculi, name, lang?.position);
  const names = calculi.map((calculus) => calculus.name).join(', ');
  return left({
    message: `The program does not name its language. Start it with #lang NAME, or pass --lang NAME; NAME is one of ${names}.`,
    position: { source, line: 1, column: 1, start: 0, end: 0 },
  });
}

function offersName({ syntax }: Calculus, name: string): boolean {
  return (
    Object.hasOwn(syntax.forms, name) ||
    syntax.operations.some((operation) => operation.name === name) ||
    (syntax.library ?? '').split(/\s+/).some((word, at, words) => word === name && words[at - 1] === '(defn')
  );
}

/** The calculus of a program, which has not been expanded. */
export function calculusOf(
  source: Source,
  calculi: readonly Calculus[],
  lang?: string,
): Either<InputError, Calculus> {
  return chain((reading: Reading) => chooseCalculus(source, reading, calculi, lang))(readSource(source));
}

/** Reads and expands a program in one of `calculi`, and applies the variants to its rules. */
export function modelOf(
  source: Source,
  calculi: readonly Calculus[],
  { lang, variants = [], set = {}, spec }: ModelOptions = {},
): Either<InputError, Model> {
  const reading = readSource(source);
  if (reading._tag === 'Left') return reading;
  const specReading = spec === undefined ? right(undefined) : readSource(spec);
  if (specReading._tag === 'Left') return specReading;
  const specLang = specReading.right?.lang;
  const varied = chain((calculus: Calculus) => semanticsOf(calculus, variants));
  const chosen = varied(
    chooseCalculus(source, reading.right, calculi, lang ?? (reading.right.lang ? undefined : specLang?.name)),
  );
  if (chosen._tag === 'Left') return chosen;
  const semantics = chosen.right;
  if (specLang && specLang.name !== semantics.calculus.name.toLowerCase()) {
    const message = `The specification is for ${specLang.name}, but ${source.name} is in ${semantics.calculus.name}.`;
    return left({ message, position: specLang.position });
  }
  const expanded = expandProgram(source, reading.right.forms, semantics.calculus.syntax, {
    overrides: new Map(Object.entries(set)),
    spec: specReading.right?.forms,
    languageName: semantics.calculus.name,
    foreign: (name) => calculi.filter((other) => offersName(other, name)).map((other) => other.name),
  });
  if (expanded._tag === 'Left') return expanded;
  const program = expanded.right;
  for (const { name, position } of program.properties ?? []) {
    if (findProperty(semantics.calculus, name)._tag === 'Left') continue;
    const message = `${semantics.calculus.name} already has a property named ${name}. Choose another name.`;
    return left({ message, position });
  }
  return right({ program, semantics: semanticsFor(semantics, program), set, ...(spec && { spec }) });
}

/** The same text under other variants. It is read again, since a variant can add to the syntax. */
export function underVariants(
  { program, semantics, set, spec }: Model,
  variants: readonly string[],
): Either<InputError, Model> {
  return modelOf(program.source, [semantics.base], { lang: semantics.base.name, variants, set, spec });
}
