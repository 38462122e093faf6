import { BadInput } from '../core/bad-input.js';
import { type InputError, LimitReached } from '../core/errors.js';
import { formatDiagnostic } from '../core/syntax/diagnostic.js';
import { CalculusFault, CutShort } from '../workbench/limits.js';
import { placeInModule } from './modules/places.js';
import { Status } from './status.js';

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function described(problem: InputError): string {
  return (problem.position === undefined ? 'interleave: ' : '') + formatDiagnostic(problem);
}

export interface Failure {
  readonly text: string;
  readonly status: Status;
}

/** A failure that was put into words where it happened, on another thread or machine. */
export class RelayedFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.text);
  }
}

/** What to tell the user of anything that a command threw. */
export function explainFailure(error: unknown): Failure {
  if (error instanceof RelayedFailure) return error.failure;
  if (error instanceof BadInput) return { text: described(error.problem), status: Status.badInput };
  const message = messageOf(error);
  if (error instanceof LimitReached) return { text: described({ message }), status: Status.inconclusive };
  if (error instanceof CutShort) {
    return { text: described({ message: `Inconclusive: ${message}.` }), status: Status.inconclusive };
  }
  if (error instanceof CalculusFault) {
    const place = placeInModule(error.cause);
    const fault = `The calculus is faulty: ${message}${place === undefined ? '' : `\nIt went wrong at ${place}.`}`;
    return { text: described({ message: fault }), status: Status.badInput };
  }
  const advice = 'This is a bug in interleave; INTERLEAVE_DEBUG=1 shows where.';
  return { text: described({ message: `Internal error: ${message}\n${advice}` }), status: Status.badInput };
}
