import { LimitReached } from '../core/errors.js';
import type { Cut } from './results.js';

/** A JavaScript error in a rule, a property or another part of a calculus. Its message names the part. */
export class CalculusFault extends Error {
  constructor(part: string, cause: unknown) {
    super(`${part} failed: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
    this.name = 'CalculusFault';
  }
}

/**
 * Work that ran out of time or memory, or was interrupted. Unlike `LimitReached` it says nothing about the
 * state, so it is never remembered as a result, nor blamed on a calculus.
 */
export class CutShort extends Error {
  constructor(readonly cut: Cut) {
    super(cut.message);
  }
}

let runningPart: string | null = null;

/** Runs code of a calculus. `part` reads like `the rule commit-ok`. */
export function blaming<Result>(part: string, run: () => Result): Result {
  const outerPart = runningPart;
  runningPart = part;
  try {
    return run();
  } catch (error) {
    const isBlameless = error instanceof LimitReached || error instanceof CutShort;
    throw isBlameless || error instanceof CalculusFault ? error : new CalculusFault(part, error);
  } finally {
    runningPart = outerPart;
  }
}

/** The part in which work was stopped by force, which skips every `finally`. It is told once. */
export function takeStoppedPart(): string | null {
  const part = runningPart;
  runningPart = null;
  return part;
}
