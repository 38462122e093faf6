import * as fc from 'fast-check';
import { accept, BadInput, refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { certain } from '../../core/errors.js';
import { findCalculus } from '../../core/model.js';
import { blaming, CalculusFault } from '../../explorer/faults.js';
import { randomNumbers } from '../../explorer/search/random.js';
import type { Breach, Plan, Tally } from './jobs.js';
import { Judge, type Judgement } from './judge.js';
import { shrinkByCutting, shrinkByGenerator } from './shrink.js';
import { addTallies, emptyTally, tallyOf } from './tally.js';

/** Generates, judges and shrinks the programs of a plan. Each depends on the seed and its index alone. */
export class Fuzzer {
  readonly judge: Judge;
  private readonly programs: fc.Arbitrary<string>;

  constructor(
    calculi: readonly Calculus[],
    readonly plan: Plan,
  ) {
    const calculus = accept(findCalculus(calculi, plan.calculus));
    this.judge = new Judge(calculus, plan);
    const { name, generator = refuse(`${name} has no generator of programs, which fuzz needs.`) } =
      this.judge.semantics.calculus;
    if (this.judge.theorems.length === 0) {
      refuse(`${name} states no theorem. Name a property that every program should have with --property.`);
    }
    this.programs = this.generating(() => generator(fc));
  }

  /** It stops at the first program that breaks a theorem. */
  batch(first: number, size: number): Tally {
    let tally = emptyTally(this.judge.theorems.length);
    for (let index = first; index < first + size && tally.breach === null; index++) {
      const text = this.programAt(index);
      tally = addTallies(tally, tallyOf(this.judged(text), index, text));
    }
    return tally;
  }

  /** A small program that breaks the same theorem: the generator shrinks it, and then forms are cut out. */
  shrink({ index, theorem, text }: Breach): string {
    const broken = certain(this.judge.theorems[theorem]);
    const smaller = this.generating(() =>
      shrinkByGenerator(this.judge, broken, this.programs, this.parametersAt(index)),
    );
    return shrinkByCutting(this.judge, broken, smaller ?? text);
  }

  private parametersAt(index: number): { seed: number; numRuns: 1; unbiased: true } {
    const seed = Math.floor(randomNumbers(this.plan.seed, index)() * 2 ** 32) | 0;
    return { seed, numRuns: 1, unbiased: true };
  }

  private programAt(index: number): string {
    return this.generating(() => {
      const [text] = fc.sample(this.programs, this.parametersAt(index));
      if (typeof text !== 'string') throw new TypeError('it must give the text of a program');
      return text;
    });
  }

  private generating<Result>(run: () => Result): Result {
    return blaming(`the generator of ${this.judge.calculus.name}`, run);
  }

  /** The user has not seen the program, so an error shows it. */
  private judged(text: string): Judgement {
    try {
      return this.judge.judge(text);
    } catch (error) {
      if (error instanceof BadInput) refuse(`The generator gave a bad program:\n${error.message}`);
      if (error instanceof CalculusFault) error.message += `\nThe program was:\n${text.trimEnd()}`;
      throw error;
    }
  }
}
