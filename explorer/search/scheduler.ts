import type { Owner } from '../engine/parts.js';
import type { Firing } from '../engine/transition.js';

/** Threads stand in a random queue, and the first few that can move race for each step. */
interface Policy {
  /** How many race. */
  readonly racers: number;
  /**
   * With a number, the fastest thread is up to 2 to this power times as fast as the slowest. With `remaining`,
   * a thread's speed is how many steps it has left, going by the walk before.
   */
  readonly spread: number | 'remaining';
  /** The chance that the winner goes to the back of the queue. */
  readonly demotion: number;
}

/** It keeps a thread that waits in a loop from holding up the others for ever. */
const RARELY = 1 / 128;

/** Each finds bugs that the others almost never do. */
const policies: readonly ((random: () => number) => Policy)[] = [
  // All equally likely.
  () => ({ racers: Infinity, spread: 0, demotion: 0 }),
  // Taking turns, which brings all threads to the same point at once.
  () => ({ racers: 1, spread: 0, demotion: 1 }),
  // Priorities that change at a few random steps, as in PCT (Burckhardt et al., ASPLOS 2010).
  (random) => ({ racers: 1, spread: 0, demotion: 2 ** -(1 + 6 * random()) }),
  // Random speeds, so that one step of a thread can fall deep in the run of another.
  () => ({ racers: 2, spread: 6, demotion: RARELY }),
  () => ({ racers: Infinity, spread: 8, demotion: 0 }),
  // All interleavings about equally likely, however unequal the threads (Zhao et al., ASPLOS 2025).
  () => ({ racers: 2, spread: 'remaining', demotion: RARELY }),
  () => ({ racers: 3, spread: 'remaining', demotion: RARELY }),
  () => ({ racers: Infinity, spread: 'remaining', demotion: 0 }),
];

export const POLICIES = policies.length;

interface Standing {
  /** Lower ones are nearer to the front. */
  position: number;
  speed: number;
}

/** Chooses the steps of one random walk. */
export class Scheduler {
  private readonly policy: Policy;
  private readonly standings = new Map<Owner, Standing>();
  private back = 1;
  /** How often each thread was chosen. */
  readonly turns = new Map<Owner, number>();

  constructor(
    policy: number,
    private readonly random: () => number,
    private readonly turnsBefore: ReadonlyMap<Owner, number>,
  ) {
    this.policy = (policies[policy] as (typeof policies)[number])(random);
  }

  /** One of the firings, of which there is at least one. */
  choose(firings: readonly Firing[]): Firing {
    const racing = this.racing(firings);
    let left = this.random() * racing.reduce((sum, firing) => sum + this.standingOf(firing).speed, 0);
    let winner = racing[0] as Firing;
    for (winner of racing) {
      left -= this.standingOf(winner).speed;
      if (left < 0) break;
    }
    const standing = this.standingOf(winner);
    if (this.random() < this.policy.demotion) standing.position = this.back++;
    if (this.policy.spread === 'remaining') standing.speed = Math.max(1, standing.speed - 1);
    this.turns.set(winner.owner, (this.turns.get(winner.owner) ?? 0) + 1);
    return winner;
  }

  private racing(firings: readonly Firing[]): readonly Firing[] {
    const { racers } = this.policy;
    if (firings.length <= racers) return firings;
    const positions = firings.map((firing) => this.standingOf(firing).position);
    let last = -1;
    for (let taken = 0; taken < racers; taken++) {
      let next = Infinity;
      for (const position of positions) {
        if (position > last && position < next) next = position;
      }
      last = next;
    }
    return firings.filter((_, index) => (positions[index] as number) <= last);
  }

  private standingOf({ owner }: Firing): Standing {
    let standing = this.standings.get(owner);
    if (standing === undefined) {
      const { spread } = this.policy;
      const speed =
        spread === 'remaining' ? (this.turnsBefore.get(owner) ?? 1) : 2 ** (spread * this.random());
      standing = { position: this.random(), speed };
      this.standings.set(owner, standing);
    }
    return standing;
  }
}
