import { grouped } from '../../core/wording.js';
import type { Progress } from '../options.js';
import type { Route } from './findings.js';
import { RandomWalks } from './random-walk.js';
import { Search } from './search.js';
import type { Walker } from './walker.js';

const LONGEST_WALK = 1_000_000;
/** A walk that has not ended after a few steps waits, with a few others, so that it hides no short one. */
const SHORT_WALK = 1024;
const MOST_WAITING = 16;

/** Follows random schedules, and stores no states. */
export class SampledSearch extends Search {
  private done = 0;
  private abandoned = 0;
  private readonly waiting: number[] = [];
  private readonly longest: number;
  private readonly walks: RandomWalks;

  constructor(
    walker: Walker,
    subject: string,
    private readonly samples: number,
    seed: number,
    maxStates: number,
  ) {
    super(walker, subject);
    this.walks = new RandomWalks(walker, seed);
    this.longest = Math.min(maxStates, LONGEST_WALK);
  }

  /** A state counts each time that it is passed. */
  override get states(): number {
    return this.transitions + this.done;
  }

  override get bytes(): number {
    return this.walker.engine.bytes;
  }

  protected override get counts(): Pick<Progress, 'waiting' | 'samples'> {
    return { waiting: 0, samples: this.done };
  }

  protected override advance(): boolean {
    const { waiting } = this;
    const next = this.done + waiting.length;
    if (next < this.samples && waiting.length < MOST_WAITING) {
      if (this.walks.follow(next, Math.min(SHORT_WALK, this.longest))) this.count();
      else waiting.push(next);
      return true;
    }
    if (waiting[0] === undefined) return false;
    if (!this.walks.follow(waiting[0], this.longest)) this.abandoned++;
    waiting.shift();
    this.count();
    return true;
  }

  protected override conclude(): void {
    const schedules = this.done === 1 ? 'schedule was' : 'schedules were';
    const followed = `only ${grouped(this.done)} random ${schedules} followed`;
    const unended = `, of which ${this.abandoned} had not ended after ${grouped(this.longest)} steps`;
    const message = `${followed}${this.abandoned > 0 ? unended : ''}; leave out --sample for a full search`;
    this.cut ??= { reason: 'sampled', message };
  }

  protected override stepsTo(): Route['steps'] {
    return [];
  }

  private count(): void {
    this.done++;
    this.transitions += this.walker.length;
    this.walker.tally(this.fired);
  }
}
