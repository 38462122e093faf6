import type { Conflict, Engine } from '../engine/engine.js';
import type { Owner } from '../engine/parts.js';
import type { Firing } from '../engine/transition.js';
import { Holdings, type Threads } from './holdings.js';

const EVERYONE: Threads = -1;
const BITS = 32;

function sizeOf(threads: Threads): number {
  let size = 0;
  for (let rest = threads; rest !== 0; rest &= rest - 1) size++;
  return size;
}

function lowestBit(threads: Threads): number {
  return 31 - Math.clz32(threads & -threads);
}

/**
 * Finds stubborn sets: groups of threads such that nothing the others can still do enables, disables or
 * fails to commute with a next step of the group. It is enough to take the group's steps first.
 */
export class StubbornSets {
  private readonly holdings: Holdings;
  private readonly threads: Owner[] = [];
  private surveyed = 0;
  private enabled: Threads = 0;
  /** The threads with a step that the property has to see in every order. */
  private visible: Threads = 0;
  /** The threads whose `needs` and `choices` are worked out. */
  private asked: Threads = 0;
  /** For each thread, those that have to be in a group with it. */
  private readonly needs = new Int32Array(BITS);
  /** For each thread, pairs of sets of which a group needs only one. */
  private readonly choices: Threads[][] = Array.from({ length: BITS }, () => []);

  constructor(private readonly engine: Engine) {
    this.holdings = new Holdings(engine.layout);
  }

  /** Moves the firings of a smallest group to the front and gives their number, or `count` if there is none. */
  reduce(firings: Firing[], count: number): number {
    const group = this.smallestGroup(this.survey(firings, count));
    if (group === this.enabled) return count;
    let kept = 0;
    for (let index = 0; index < count; index++) {
      const firing = firings[index] as Firing;
      if ((firing.owner.bit & group) === 0) continue;
      firings[index] = firings[kept] as Firing;
      firings[kept++] = firing;
    }
    return kept;
  }

  /** Every group that `reduce` chooses among, each with its threads that cannot move now. */
  everyGroup(firings: readonly Firing[], count: number): Owner[][] {
    const groups = new Map<Threads, Threads>();
    for (let rest = this.survey(firings, count); rest !== 0; rest &= rest - 1) {
      const group = this.closure(rest & -rest, this.enabled);
      if (this.reduces(group)) groups.set(group & this.enabled, group);
    }
    const threads = this.threads.slice(0, this.surveyed);
    return [...groups.values()].map((group) => threads.filter(({ bit }) => (bit & group) !== 0));
  }

  /** Gives the threads from which a group can be grown. */
  private survey(firings: readonly Firing[], count: number): Threads {
    this.listThreads();
    this.enabled = 0;
    this.visible = 0;
    let seeds: Threads = 0;
    for (let index = 0; index < count; index++) {
      const { owner, isVisible, canGoOn } = firings[index] as Firing;
      this.enabled |= owner.bit;
      if (isVisible) this.visible |= owner.bit;
      if (canGoOn) seeds |= owner.bit;
    }
    seeds &= ~this.visible;
    if (sizeOf(this.enabled) < 2 || seeds === 0) return 0;
    this.findHoldings();
    return seeds;
  }

  private reduces(group: Threads): boolean {
    return (group & this.visible) === 0 && (this.enabled & ~group) !== 0;
  }

  private listThreads(): void {
    const { threads } = this;
    const { subjects, row } = this.engine.layout;
    for (let index = 0; index < this.surveyed; index++) (threads[index] as Owner).bit = 0;
    this.surveyed = 0;
    for (const slot of subjects) {
      const { rules, isParked } = slot.entryIn(row.values);
      if (rules.length === 0 && !isParked) continue;
      if (slot.owner.bit !== 0 && this.isListed(slot.owner)) continue;
      slot.owner.bit = 1 << Math.min(this.surveyed, BITS - 1);
      threads[this.surveyed++] = slot.owner;
    }
  }

  /** Another search on the same engine may have left its own bit on the thread. */
  private isListed(owner: Owner): boolean {
    return this.surveyed > 0 && this.threads.lastIndexOf(owner, this.surveyed - 1) >= 0;
  }

  private findHoldings(): void {
    this.asked = 0;
    this.holdings.clear();
    for (let index = 0; index < this.surveyed; index++) {
      const thread = this.threads[index] as Owner;
      this.holdings.add(thread, thread.bit);
    }
  }

  private smallestGroup(seeds: Threads): Threads {
    const { enabled } = this;
    let best = enabled;
    for (let rest = seeds; rest !== 0 && sizeOf(best) > 1; rest &= rest - 1) {
      const group = this.closure(rest & -rest, enabled) & enabled;
      if (this.reduces(group) && sizeOf(group) < sizeOf(best)) best = group;
    }
    return best;
  }

  private closure(seed: Threads, enabled: Threads): Threads {
    let group = seed;
    let closed: Threads = 0;
    let decided: Threads = 0;
    while (group !== decided && (group & enabled) !== enabled) {
      if (group !== closed) {
        const bit = lowestBit(group & ~closed);
        closed |= 1 << bit;
        group |= this.needsOf(bit);
      } else {
        const bit = lowestBit(group & ~decided);
        decided |= 1 << bit;
        group = this.withChoices(group, this.choices[bit] as Threads[]);
      }
    }
    return group;
  }

  private withChoices(start: Threads, pairs: readonly Threads[]): Threads {
    let group = start;
    for (let at = 0; at < pairs.length; at += 2) {
      const first = (pairs[at] as Threads) & ~group;
      const second = (pairs[at + 1] as Threads) & ~group;
      group |= sizeOf(first) <= sizeOf(second) ? first : second;
    }
    return group;
  }

  private needsOf(bit: number): Threads {
    if ((this.asked & (1 << bit)) === 0) {
      const choices = this.choices[bit] as Threads[];
      if (choices.length > 0) choices.length = 0;
      let needs: Threads = 0;
      const end = bit === BITS - 1 ? this.surveyed : bit + 1;
      for (let index = bit; index < end; index++) {
        needs |= this.rivalsOf(this.threads[index] as Owner, choices);
      }
      this.needs[bit] = needs;
      this.asked |= 1 << bit;
    }
    return this.needs[bit] as Threads;
  }

  private rivalsOf(thread: Owner, choices: Threads[]): Threads {
    const { engine } = this;
    let rivals = this.holdings.holdersOf(thread);
    for (const slot of thread.slots) {
      const entry = slot.entryIn(engine.row.values);
      if (entry.isParked) return EVERYONE;
      for (let index = 0; index < entry.rules.length; index++) {
        const conflicts = engine.conflicts(slot, entry, index);
        if (conflicts === null) return EVERYONE;
        for (const conflict of conflicts) rivals |= this.threadsOf(conflict, choices);
      }
    }
    return rivals;
  }

  private threadsOf({ holding, calling }: Conflict, choices: Threads[]): Threads {
    const { holdings } = this;
    const callers = calling === null ? EVERYONE : holdings.callersOf(calling);
    if (holding === null) return callers;
    const holders =
      typeof holding === 'string' ? holdings.holdersOfKind(holding) : holdings.holdersOf(holding);
    if (calling === null) return holders;
    choices.push(holders, callers);
    return 0;
  }
}
