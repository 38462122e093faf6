import type { Owner } from '../engine/parts.js';
import type { Firing, Transition } from '../engine/transition.js';
import { livelock } from '../stepping.js';
import { randomNumbers } from './random.js';
import { POLICIES, Scheduler } from './scheduler.js';
import { StubbornSets } from './stubborn.js';
import { LONGEST_RUN, type Walker } from './walker.js';

/** A stubborn set can put a thread off for ever, so the last choices of every so many are among all threads. */
const CHOICES_PER_ROUND = 1024;
const STUBBORN_CHOICES = 768;
/** After so many stubborn sets of one step in a row, which may be a loop that counts, as many choices are free. */
const LONE_STEPS = 24;
/** This share of the walks uses no stubborn sets, and so rests on no footprint. */
const FREE_WALKS = 1 / 8;

/** When a run of safe steps is broken off, so many steps are left to chance, and the next run may be longer. */
const FIRST_RUN = 128;
const FREE_STEPS = 256;

function changesSomething({ transitions, limit }: Firing): boolean {
  return limit !== null || transitions.some(({ writes, failure }) => writes.length > 0 || failure !== null);
}

function noteStandstill(walker: Walker, firing: Firing): void {
  const loop = firing.transitions.slice(0, 1);
  walker.findings.noteOutcome(livelock, {
    origin: walker.origin,
    route: () => ({ ...walker.route(), loop }),
  });
}

/** A cell that is new to the engine costs about as much as this many steps. */
const STEPS_PER_CELL = 4;

/** Random schedules. Each goes by the policy that has had the least work, counted so that a seed repeats. */
export class RandomWalks {
  private readonly stubbornSets: StubbornSets;
  private readonly work = new Array<number>(POLICIES).fill(0);
  /** For the walks that were given up, which may be followed again for longer. */
  private readonly unfinished = new Map<number, number>();
  private turnsBefore: ReadonlyMap<Owner, number> = new Map();
  private loneSteps = 0;
  private cellsBefore: number | undefined;

  constructor(
    private readonly walker: Walker,
    private readonly seed: number,
  ) {
    this.stubbornSets = new StubbornSets(walker.engine);
  }

  /** Follows one. Gives false if it was given up after `longest` steps. */
  follow(number: number, longest: number): boolean {
    const { walker, work } = this;
    const { layout } = walker.engine;
    const policy = this.unfinished.get(number) ?? work.indexOf(Math.min(...work));
    // A walk that is paused starts again, and what it has met by then still counts.
    this.cellsBefore ??= layout.cellsMet;
    const random = randomNumbers(this.seed, number);
    const scheduler = new Scheduler(policy, random, this.turnsBefore);
    // The first walk puts no thread off, so it finds at once what lies beside an endless loop.
    const isFree = !walker.isReduced || number === 0 || (number >= POLICIES && random() < FREE_WALKS);
    const hasEnded = this.walk(scheduler, isFree, random, longest);
    this.turnsBefore = scheduler.turns;
    const cost = 1 + walker.length + STEPS_PER_CELL * (layout.cellsMet - this.cellsBefore);
    work[policy] = (work[policy] as number) + cost;
    this.cellsBefore = undefined;
    if (!this.unfinished.delete(number) && !hasEnded) this.unfinished.set(number, policy);
    return hasEnded;
  }

  private walk(scheduler: Scheduler, isFree: boolean, random: () => number, longest: number): boolean {
    const { walker } = this;
    let goesOn = walker.begin();
    this.loneSteps = 0;
    let run = FIRST_RUN;
    let settlesFrom = 0;
    for (let choices = 0; goesOn; choices++) {
      if (walker.length >= settlesFrom) {
        if (!walker.settle(run)) break;
        if (walker.wasBrokenOff) {
          settlesFrom = walker.length + FREE_STEPS;
          run = Math.min(run * 4, LONGEST_RUN);
        }
      }
      if (walker.length >= longest) return false;
      walker.judgeState();
      if (walker.findings.isEnough) break;
      const isStubborn =
        !isFree && walker.length >= settlesFrom && choices % CHOICES_PER_ROUND < STUBBORN_CHOICES;
      goesOn = this.step(scheduler, isStubborn, random);
    }
    return true;
  }

  /** Gives false if the execution has ended. */
  private step(scheduler: Scheduler, isStubborn: boolean, random: () => number): boolean {
    const { walker } = this;
    const firings: Firing[] = [];
    if (walker.engine.findEnabled(firings) === 0) {
      walker.rest();
      return false;
    }
    for (const firing of firings) walker.isVisible(firing);
    const firing = scheduler.choose(isStubborn ? this.stubbornAmong(firings) : firings);
    if (firing.limit !== null) {
      walker.findings.noteLimit(firing.limit);
      return false;
    }
    const { transitions } = firing;
    if (!walker.take(transitions[Math.floor(random() * transitions.length)] as Transition)) return false;
    if (firings.some(changesSomething)) return true;
    noteStandstill(walker, firing);
    return false;
  }

  private stubbornAmong(firings: Firing[]): Firing[] {
    if (firings.length === 1) return firings;
    if (this.loneSteps >= LONE_STEPS) {
      this.loneSteps = (this.loneSteps + 1) % (2 * LONE_STEPS);
      return firings;
    }
    const chosen = firings.slice(0, this.stubbornSets.reduce(firings, firings.length));
    this.loneSteps = chosen.length === 1 ? this.loneSteps + 1 : 0;
    return chosen.some(changesSomething) ? chosen : firings;
  }
}
