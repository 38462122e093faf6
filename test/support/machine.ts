import { println } from '../../core/library/operations.js';
import type { Closure } from '../../core/machine/closure.js';
import { type Control, spinning } from '../../core/machine/control.js';
import { Evaluator, PausedControl } from '../../core/machine/evaluator.js';
import { lowerProgram } from '../../core/machine/lower.js';
import { expandProgram } from '../../core/syntax/expand.js';
import type { Syntax } from '../../core/syntax/language.js';
import { sourceOf } from '../../core/syntax/source.js';
import { errorText } from '../../core/values/outcome.js';
import { printedLine, printValue } from '../../core/values/print.js';
import { accepted, formsOf } from './syntax.js';

const NO_SYNTAX: Syntax = { operations: [], forms: {} };

export interface Run {
  readonly outcome: string;
  readonly lines: readonly string[];
  readonly message: string | undefined;
}

export function compile(text: string, syntax = NO_SYNTAX): Closure {
  return lowerProgram(accepted(expandProgram(sourceOf(text, 'test.ilv'), formsOf(text), syntax)));
}

/** Goes on through the pauses of a long evaluation. */
export function settled(evaluator: Evaluator, start: Control): Control {
  let control = start;
  while (control instanceof PausedControl) control = evaluator.advance(control);
  return control;
}

function outcomeOf({ failure, operation, result }: Control): string {
  if (failure !== null) return errorText(failure.kind);
  if (operation === spinning) return 'livelock';
  return result === undefined ? `stopped at ${operation.name}` : printValue(result);
}

/** Runs a program on one thread, with no rule but `println`. */
export function run(text: string, syntax = NO_SYNTAX, maxSteps = 100_000_000): Run {
  const evaluator = new Evaluator(maxSteps);
  const lines: string[] = [];
  let control = settled(evaluator, evaluator.call(null, null, compile(text, syntax), []));
  while (control.operation === println) {
    lines.push(printedLine(control.args));
    control = settled(evaluator, evaluator.resume(control.frames, null));
  }
  return { outcome: outcomeOf(control), lines, message: control.failure?.message };
}
