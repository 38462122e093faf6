import { builtInCalculi } from '../../calculi/index.js';
import { accept } from '../../core/bad-input.js';
import { semanticsOf } from '../../core/calculus/semantics.js';
import type { InputError } from '../../core/errors.js';
import { type Model, modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { calculusReport } from '../../workbench/reports/calculus.js';
import { placeOf } from '../../workbench/reports/search.js';
import type { Problem, Program, Reading } from '../protocol.js';

export function load({ name, text, variants }: Program): Model {
  return accept(modelOf(sourceOf(text, name), builtInCalculi, { variants }));
}

function problemOf({ message, position }: InputError): Problem {
  return { message, place: placeOf(position) };
}

/** A wrong variant still gives the calculus, so that the page can offer the right ones. */
export function read({ name, text, variants }: Program): Reading {
  const model = modelOf(sourceOf(text, name), builtInCalculi);
  if (model._tag === 'Left') {
    return { calculus: null, problem: problemOf(model.left), remarks: model.left.others?.map(problemOf) };
  }
  const { semantics, program } = model.right;
  const varied = semanticsOf(semantics.calculus, variants);
  if (varied._tag === 'Left') return { calculus: calculusReport(semantics), problem: problemOf(varied.left) };
  return { calculus: calculusReport(varied.right), problem: null, remarks: program.warnings?.map(problemOf) };
}
