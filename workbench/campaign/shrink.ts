import * as fc from 'fast-check';
import { BadInput } from '../../core/bad-input.js';
import type { Theorem } from '../../core/calculus/theorem.js';
import { explore } from '../../explorer/explore.js';
import { CalculusFault } from '../../explorer/faults.js';
import type { Judge } from './judge.js';
import { prune } from './prune.js';

/** A number of programs, and not a time, so that every machine shrinks to the same one. */
const MOST_TRIES = 1000;

type Question = (text: string) => boolean;

/** Asks once about each text, and says no once its tries are used up, or if the text is no fit program. */
function rationed(question: Question): Question {
  const answers = new Map<string, boolean>();
  let tries = 0;
  function ask(text: string): boolean {
    try {
      const answer = tries < MOST_TRIES && question(text);
      tries++;
      return answer;
    } catch (error) {
      if (error instanceof BadInput || error instanceof CalculusFault) return false;
      throw error;
    }
  }
  return (text) => {
    const answer = answers.get(text) ?? ask(text);
    answers.set(text, answer);
    return answer;
  };
}

function errorsOf(judge: Judge, text: string): string[] {
  const { outcomes } = explore(judge.modelOf(text), judge.limits);
  return outcomes.filter(({ status }) => status === 'error').map((outcome) => outcome.text);
}

/**
 * The generator's smallest form of the program that `parameters` give; `undefined` if that does not break
 * the theorem.
 */
export function shrinkByGenerator(
  judge: Judge,
  theorem: Theorem,
  programs: fc.Arbitrary<string>,
  parameters: fc.Parameters<[string]>,
): string | undefined {
  const breaks = rationed((text) => judge.breaks(text, theorem));
  const holds = fc.property(programs, (text) => !breaks(text));
  return fc.check(holds, parameters).counterexample?.[0];
}

/** Cuts out what the generator could not. No cut may bring in a new error, such as a missing argument. */
export function shrinkByCutting(judge: Judge, theorem: Theorem, text: string): string {
  const known = errorsOf(judge, text);
  const hasNoNewError = (cut: string): boolean =>
    errorsOf(judge, cut).every((error) => known.includes(error));
  const isWanted = rationed((cut) => judge.breaks(cut, theorem) && hasNoNewError(cut));
  return prune(text, isWanted, judge.calculus.syntax);
}
