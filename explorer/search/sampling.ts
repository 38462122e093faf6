import { grouped } from '../../core/wording.js';
import type { Progress } from '../options.js';
import type { Cut } from '../results.js';
import type { Route } from './findings.js';
import { RandomWalks } from './random-walk.js';
import { Search } from './search.js';
import type { Walker } from './walker.js';

const LONGEST_WALK = 1_000_000;
/** A walk that has not ended after a few steps waits, with a few others, so that it hides no short one. */
const SHORT_WALK = 1024;
const MOST_WAITING = 16;

export function sampledCut(schedules: number, unended: Cut['unended']): Cut {
  const followed = `only ${grouped(schedules)} random ${schedules === 1 ? 'schedule was' : 'schedules were'} followed`;
  const rest = unended
    ? `, of which ${unended.count} had not ended after ${grouped(unended.steps)} steps`
    : '';
  return {
    reason: 'sampled',
    message: `${followed}${rest}; leave out --sample for a full search`,
    ...(unended && { unended }),
  };
}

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
    const unended = this.abandoned > 0 ? { count: this.abandoned, steps: this.longest } : undefined;
    this.cut ??= sampledCut(this.done, unended);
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
