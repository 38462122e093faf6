import { type Either, isLeft } from 'fp-ts/lib/Either.js';
import type { InputError } from '../../core/errors.js';
import type { Form } from '../../core/syntax/form.js';
import { readSource } from '../../core/syntax/reader.js';
import { sourceOf } from '../../core/syntax/source.js';

function describeError({ message, position }: InputError): string {
  return position === undefined ? message : `${position.line}:${position.column}: ${message}`;
}

export function accepted<T>(result: Either<InputError, T>): T {
  if (isLeft(result)) throw new Error(describeError(result.left));
  return result.right;
}

/** `LINE:COLUMN: message` */
export function refusalOf(result: Either<InputError, unknown>): string {
  if (!isLeft(result)) throw new Error('the input was accepted');
  return describeError(result.left);
}

export function formsOf(text: string): readonly Form[] {
  return accepted(readSource(sourceOf(text, 'test.ilv'))).forms;
}

/** Forms as text that leaves out their positions, for comparing. */
export function shapeOf(forms: readonly Form[]): string {
  return JSON.stringify(forms, (key, value: unknown) => (key === 'position' ? undefined : value));
}
