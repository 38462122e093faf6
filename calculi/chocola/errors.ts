// The errors that the rules and the runtime both raise.
import { describeValue, ProgramError, type Value } from '../../core/index.js';

export function unjoinedError(who: string): ProgramError {
  const clojure = 'Clojure differs: it lets a future run on alone, as --variant naive does';
  return new ProgramError('unjoined', `${who} ended without joining a task that it forked. ${clojure}`);
}

export function rejectedError(value: Value): ProgramError {
  return new ProgramError('validator', `the ref's validator rejects ${describeValue(value)}`);
}

/** The functions that a ref can have, and the kinds of their errors. */
const CALLBACK_ERRORS = { resolver: 'resolve', validator: 'validator' };

export type Callback = keyof typeof CALLBACK_ERRORS;

export function impureError(callback: Callback, operation: string): ProgramError {
  const message = `the ref's ${callback} used ${operation}, but may only compute a value`;
  return new ProgramError(CALLBACK_ERRORS[callback], message);
}

export function failedError(callback: Callback, message: string): ProgramError {
  return new ProgramError(CALLBACK_ERRORS[callback], `the ref's ${callback} failed: ${message}`);
}
