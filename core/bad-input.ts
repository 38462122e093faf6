import type { Either } from 'fp-ts/lib/Either.js';
import type { InputError } from './errors.js';
import { formatDiagnostic } from './syntax/diagnostic.js';
import type { Position } from './syntax/source.js';

/** An `InputError` as an exception. The message is `FILE:LINE:COLUMN: …` over the source line, if it has a place. */
export class BadInput extends Error {
  override readonly name = 'BadInput';

  constructor(readonly problem: InputError) {
    super(formatDiagnostic(problem));
  }
}

export function refuse(message: string): never {
  throw new BadInput({ message });
}

/** The value, or else a `BadInput` is thrown. `position` is for a problem that has none of its own. */
export function accept<Value>(result: Either<InputError, Value>, position?: Position): Value {
  if (result._tag === 'Left') throw new BadInput({ position, ...result.left });
  return result.right;
}
