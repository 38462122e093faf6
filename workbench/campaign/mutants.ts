// The two kinds of job of `mutate`. A mutant is the rules without one premise.
import { BadInput } from '../../core/bad-input.js';
import { isPremise, type Premise, partsOf, type Rule } from '../../core/calculus/rule.js';
import type { State } from '../../core/calculus/state.js';
import type { Theorem } from '../../core/calculus/theorem.js';
import { dropping } from '../../core/calculus/variant.js';
import { certain } from '../../core/errors.js';
import type { Model } from '../../core/model.js';
import type { Handle } from '../../core/values/handle.js';
import type { Value } from '../../core/values/value.js';
import { explore } from '../../explorer/explore.js';
import { CalculusFault, CutShort } from '../../explorer/faults.js';
import { outcomeDifference } from '../differences.js';
import { differenceIn, failureIn } from './counterexample.js';
import type { Fuzzer } from './fuzzer.js';
import type { Fate, Specimen, Surveyed } from './jobs.js';
import { Judge } from './judge.js';
import { Shrinker } from './shrink.js';

/** A campaign shrinks one program, and this one for most premises. */
const MOST_TRIES = 120;

/** The premise without which the rule would go further here: it is false, and none of the others is. */
function soleObstacle(
  premises: readonly Premise[],
  state: State,
  thread: Handle,
  args: readonly Value[],
): Premise | undefined {
  const first = premises.findIndex((premise) => !premise.holds(state, thread, args));
  try {
    const later = premises.slice(first + 1);
    return later.every((premise) => premise.holds(state, thread, args)) ? premises[first] : undefined;
  } catch (error) {
    if (error instanceof CutShort) throw error;
    // A later premise relies on it.
    return premises[first];
  }
}

function notingObstacles(model: Model, obstacles: Set<string>): Model {
  const noting = (rule: Rule): Rule => {
    const premises = partsOf(rule).lines.filter(isPremise);
    const apply: Rule['apply'] = (state, thread, args) => {
      const successors = rule.apply(state, thread, args);
      const obstacle = successors === undefined ? soleObstacle(premises, state, thread, args) : undefined;
      if (obstacle !== undefined) obstacles.add(dropping(rule.name, obstacle.name));
      return successors;
    };
    return { ...rule, apply };
  };
  return { ...model, semantics: { ...model.semantics, rules: model.semantics.rules.map(noting) } };
}

/**
 * Finds the mutants that can differ on a program at all, which spares the others a search. It must see every
 * state, since the reduction skips those in which a thread is merely early.
 */
export function survey({ judge }: Fuzzer, specimen: Specimen): Surveyed {
  const obstacles = new Set<string>();
  const model = notingObstacles(judge.modelOf(specimen.text), obstacles);
  const { complete, outcomes, stats } = explore(model, { ...judge.limits, reduction: 'none' });
  return {
    ...specimen,
    complete,
    states: stats.states,
    outcomes: outcomes.map(({ text, status }) => ({ text, status })),
    mutants: [...obstacles],
  };
}

/** Tries one mutant on programs that it can differ on. */
export class MutantTrial {
  private readonly mutant: Judge;
  private readonly comparer: Judge;

  constructor(
    private readonly fuzzer: Fuzzer,
    private readonly variant: string,
  ) {
    const { calculus, limits, semantics } = fuzzer.judge;
    const options = { ...limits, variants: [...semantics.variants, variant] };
    this.mutant = new Judge(calculus, { ...options, properties: fuzzer.plan.properties });
    this.comparer = new Judge(calculus, { ...options, against: semantics.variants });
  }

  /** It stops at the first program that breaks a theorem, or on which the rule makes no sense. */
  run(programs: readonly Surveyed[]): Fate {
    let differing: Surveyed | undefined;
    let undecided = 0;
    for (const program of programs) {
      try {
        const found = explore(this.mutant.modelOf(program.text), this.mutant.limits);
        const { verdict } = outcomeDifference(found, program, false);
        const standings = this.mutant.standingsOf(program.text);
        const broken = this.mutant.theorems.filter((_, at) => standings[at] === 'broken');
        const killer = broken.find((theorem) => !this.fuzzer.judge.breaks(program.text, theorem));
        if (killer !== undefined) return this.killedBy(killer, program);
        if (verdict === 'differs') differing ??= program;
        else if (verdict === 'inconclusive' || standings.includes('undecided')) undecided++;
      } catch (error) {
        if (!(error instanceof CalculusFault || error instanceof BadInput)) throw error;
        return { status: 'undefined', explanation: error.message.split('\n')[0] ?? '' };
      }
    }
    return differing === undefined ? { status: 'survived', undecided } : this.differsOn(differing);
  }

  private killedBy(theorem: Theorem, program: Surveyed): Fate {
    const kills = (text: string): boolean =>
      this.mutant.breaks(text, theorem) && !this.fuzzer.judge.breaks(text, theorem);
    const source = this.shrunk(program, kills);
    const { program: text, explanation = '' } = failureIn(
      source,
      theorem.property,
      this.mutant,
      this.standard,
    );
    const { property, source: place = null } = theorem;
    return { status: 'killed', theorem: { property, source: place }, program: text, explanation };
  }

  private differsOn(program: Surveyed): Fate {
    const differs = (text: string): boolean => this.comparer.breaks(text, certain(this.comparer.theorems[0]));
    const { program: text, explanation = '' } = differenceIn(this.shrunk(program, differs), this.comparer);
    return { status: 'differs', program: text, explanation };
  }

  private get standard(): readonly string[] {
    return this.fuzzer.judge.semantics.variants;
  }

  private shrunk({ text, index }: Specimen, shows: (text: string) => boolean): string {
    const { name, shrinksByGenerator } = this.mutant.calculus;
    // The smallest program was tried first, so cutting does better with the tries than the generator would.
    const origin = index !== null && shrinksByGenerator ? this.fuzzer.originOf(index) : null;
    const smallest = new Shrinker(this.mutant, shows, MOST_TRIES).shrink(text, origin).text;
    const body = smallest.replace(/^\s*#lang .*\n/m, '').trim();
    return `#lang ${name}\n;; Shows what ${this.variant} does.\n${body}\n`;
  }
}
