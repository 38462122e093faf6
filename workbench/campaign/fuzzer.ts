import * as fc from 'fast-check';
import { accept, BadInput, refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { certain } from '../../core/errors.js';
import { findCalculus } from '../../core/model.js';
import { blaming, CalculusFault } from '../../explorer/faults.js';
import { randomNumbers } from '../../explorer/search/random.js';
import { addTallies, emptyTally, tallyOf } from './campaign.js';
import type { Breach, Plan, Shrunk, Tally } from './jobs.js';
import { Judge, type Judgement } from './judge.js';
import { mutationDefaults } from './limits.js';
import { type Origin, Shrinker } from './shrink.js';

/** Generates, judges and shrinks the programs of a plan. Each depends on the seed and its index alone. */
export class Fuzzer {
  readonly judge: Judge;
  private arbitrary: fc.Arbitrary<string> | undefined;

  constructor(
    calculi: readonly Calculus[],
    readonly plan: Plan,
  ) {
    this.judge = new Judge(accept(findCalculus(calculi, plan.calculus)), plan);
  }

  private get programs(): fc.Arbitrary<string> {
    const { name, generator } = this.judge.semantics.calculus;
    if (generator === undefined) refuse(`${name} has no generator of programs, which fuzz needs.`);
    this.arbitrary ??= this.generating(() => generator(fc));
    return this.arbitrary;
  }

  /** It throws `BadInput` unless there are programs, and something to hold them against. */
  theoremCount(): number {
    const { calculus, theorems } = this.judge;
    this.programAt(0);
    if (theorems.length > 0) return theorems.length;
    return refuse(
      `${calculus.name} states no theorem. Name a property that every program should have with --property.`,
    );
  }

  /** How many programs `mutate` generates. With examples, a calculus needs no generator. */
  mutationRuns(asked: number | undefined, examples: readonly string[] = []): number {
    const { name, generator } = this.judge.semantics.calculus;
    const runs = asked ?? (generator === undefined ? 0 : mutationDefaults.runs);
    if (runs > 0 && generator === undefined) refuse(`${name} has no generator of programs.`);
    if (runs + examples.length === 0) refuse(`There is no program to try. Give some examples of ${name}.`);
    return runs;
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

  /** A small program that breaks the same theorem. */
  shrink({ index, theorem, text }: Breach): Shrunk {
    const broken = certain(this.judge.theorems[theorem]);
    const shrinker = new Shrinker(this.judge, (smaller) => this.judge.breaks(smaller, broken));
    return this.generating(() => shrinker.shrink(text, this.originOf(index)));
  }

  originOf(index: number): Origin {
    return { programs: this.programs, parameters: this.parametersAt(index) };
  }

  private parametersAt(index: number): { seed: number; numRuns: 1; unbiased: true } {
    const seed = Math.floor(randomNumbers(this.plan.seed, index)() * 2 ** 32) | 0;
    return { seed, numRuns: 1, unbiased: true };
  }

  programAt(index: number): string {
    const { programs } = this;
    return this.generating(() => {
      const [text] = fc.sample(programs, this.parametersAt(index));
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
