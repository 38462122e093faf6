import { builtInCalculi } from '../../calculi/index.js';
import { accept } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { semanticsOf } from '../../core/calculus/semantics.js';
import type { InputError } from '../../core/errors.js';
import { calculusOf, type Model, modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { calculusReport } from '../../workbench/reports/calculus.js';
import { placeOf } from '../../workbench/reports/search.js';
import type { Problem, Program, Reading } from '../protocol.js';

let calculi = builtInCalculi;

/** Adds the modules of `serve --calculus`. */
export async function loadCalculi(): Promise<void> {
  const { servedCalculi } = await import('./modules.js');
  calculi = await servedCalculi(builtInCalculi);
}

/** Leaves out those of another calculus, which stay chosen while the `#lang` line is edited. */
function applicable(calculus: Calculus, wanted: readonly string[]): string[] {
  const declared = wanted.filter((name) => calculus.variants?.some((variant) => variant.name === name));
  const applies = (name: string): boolean => semanticsOf(calculus, [...declared, name])._tag === 'Right';
  return wanted.filter((name) => declared.includes(name) || applies(name));
}

export function load({ name, text, variants }: Program): Model {
  const source = sourceOf(text, name);
  const calculus = accept(calculusOf(source, calculi));
  return accept(modelOf(source, calculi, { variants: applicable(calculus, variants) }));
}

function problemOf({ message, position }: InputError): Problem {
  return { message, place: placeOf(position) };
}

function mistaken(error: InputError): Pick<Reading, 'problem' | 'remarks'> {
  return { problem: problemOf(error), remarks: error.others?.map(problemOf) };
}

/** A mistake still gives the calculus, so that the page can offer the variants that may mend it. */
export function read({ name, text, variants: wanted }: Program): Reading {
  const source = sourceOf(text, name);
  const named = calculusOf(source, calculi);
  if (named._tag === 'Left') return { calculus: null, ignored: [], ...mistaken(named.left) };
  const variants = applicable(named.right, wanted);
  const ignored = wanted.filter((variant) => !variants.includes(variant));
  const model = modelOf(source, calculi, { variants });
  if (model._tag === 'Left') {
    return { calculus: calculusReport(accept(semanticsOf(named.right))), ignored, ...mistaken(model.left) };
  }
  const { semantics, program } = model.right;
  const remarks = program.warnings?.map(problemOf);
  return { calculus: calculusReport(semantics), ignored, problem: null, remarks };
}
