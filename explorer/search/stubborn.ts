import type { Conflict, Engine } from '../engine/engine.js';
import type { Owner } from '../engine/parts.js';
import type { Firing } from '../engine/transition.js';
import { objectList } from '../storage/int-list.js';
import { Holdings } from './holdings.js';
import { NOBODY, ThreadSets, type Threads } from './thread-sets.js';

/** With more threads than this, growing a whole group from each would cost more than it saves. */
const FEW_THREADS = 16;

/**
 * Finds stubborn sets: groups of threads such that nothing the others can still do enables, disables or
 * fails to commute with a next step of the group. It is enough to take the group's steps first.
 */
export class StubbornSets {
  private readonly sets = new ThreadSets();
  private readonly holdings: Holdings;
  private readonly threads = objectList<Owner>();
  private surveyed = 0;
  private enabled = NOBODY;
  /** The threads from which a group can be grown. */
  private seeds = NOBODY;
  /** A group with one of these is given up. At first they are those whose step a property sees in every order. */
  private barred = NOBODY;
  private closed = NOBODY;
  private decided = NOBODY;
  /** For each thread, those that have to be in a group with it; `NOBODY` until that is worked out. */
  private readonly needs: Threads[] = [];
  /** For each thread, the conflicts that name both holders and callers. A group needs only one of the two. */
  private readonly choices: Conflict[][] = [];
  /** Room for those two. */
  private holders = NOBODY;
  private callers = NOBODY;

  constructor(private readonly engine: Engine) {
    this.holdings = new Holdings(engine.layout, this.sets);
  }

  /** Moves the firings of a smallest group to the front and gives their number, or `count` if there is none. */
  reduce(firings: Firing[], count: number): number {
    const group = this.survey(firings, count) ? this.smallestGroup() : NOBODY;
    if (group === NOBODY) return count;
    let kept = 0;
    for (let index = 0; index < count; index++) {
      const firing = firings[index] as Firing;
      if (!this.sets.has(group, firing.owner.thread)) continue;
      firings[index] = firings[kept] as Firing;
      firings[kept++] = firing;
    }
    return kept;
  }

  /** Every group that `reduce` chooses among, each with its threads that cannot move now. */
  everyGroup(firings: readonly Firing[], count: number): Owner[][] {
    if (!this.survey(firings, count)) return [];
    const { sets } = this;
    const threads = this.threads.slice(0, this.surveyed);
    const group = sets.create();
    const groups = new Map<string, Owner[]>();
    for (let seed = 0; seed < this.surveyed; seed++) {
      if (!sets.has(this.seeds, seed) || this.grow(group, seed, 0) === 0) continue;
      const members = threads.filter(({ thread }) => sets.has(group, thread));
      const moving = members.map(({ thread }) => thread).filter((thread) => sets.has(this.enabled, thread));
      groups.set(moving.join(), members);
    }
    return [...groups.values()];
  }

  /** Gives false if there can be no group. */
  private survey(firings: readonly Firing[], count: number): boolean {
    const { sets } = this;
    this.listThreads();
    sets.reset(this.surveyed);
    this.enabled = sets.create();
    this.seeds = sets.create();
    this.barred = sets.create();
    this.closed = sets.create();
    this.decided = sets.create();
    this.holders = sets.create();
    this.callers = sets.create();
    for (let index = 0; index < count; index++) {
      const { owner, isVisible, canGoOn } = firings[index] as Firing;
      sets.add(this.enabled, owner.thread);
      if (isVisible) sets.add(this.barred, owner.thread);
      if (canGoOn) sets.add(this.seeds, owner.thread);
    }
    if (sets.countOutside(this.enabled, NOBODY) < 2) return false;
    if (sets.firstOutside(this.seeds, this.barred) < 0) return false;
    this.holdings.clear();
    for (let thread = 0; thread < this.surveyed; thread++) {
      this.needs[thread] = NOBODY;
      this.holdings.add(this.threads[thread] as Owner);
    }
    return true;
  }

  private listThreads(): void {
    const { threads } = this;
    const { subjects, row } = this.engine.layout;
    this.surveyed = 0;
    for (const slot of subjects) {
      const { rules, isParked } = slot.entryIn(row.values);
      if (rules.length === 0 && !isParked) continue;
      const { owner } = slot;
      if (owner.thread < this.surveyed && threads[owner.thread] === owner) continue;
      owner.thread = this.surveyed++;
      threads[owner.thread] = owner;
      this.choices[owner.thread] ??= objectList();
    }
  }

  /** `NOBODY` if no group leaves a thread out. */
  private smallestGroup(): Threads {
    const { sets } = this;
    const allButOne = sets.countOutside(this.enabled, NOBODY) - 1;
    let best = sets.create();
    let group = sets.create();
    let mostLeftOut = 0;
    for (let seed = 0; seed < this.surveyed && mostLeftOut < allButOne; seed++) {
      if (!sets.has(this.seeds, seed)) continue;
      const leftOut = this.grow(group, seed, mostLeftOut);
      if (leftOut > 0) {
        [best, group] = [group, best];
        mostLeftOut = leftOut;
      }
      // A later group that takes this seed in is hardly ever smaller than the seed's own.
      if (this.surveyed > FEW_THREADS) sets.add(this.barred, seed);
    }
    return mostLeftOut === 0 ? NOBODY : best;
  }

  /** Makes `group` that of the seed. Gives how many enabled threads it leaves out, or 0 unless that beats `toBeat`. */
  private grow(group: Threads, seed: number, toBeat: number): number {
    const { sets, closed, decided, enabled } = this;
    sets.clear(group);
    sets.clear(closed);
    sets.clear(decided);
    sets.add(group, seed);
    while (!sets.overlap(group, this.barred) && sets.firstOutside(enabled, group) >= 0) {
      const open = sets.firstOutside(group, closed);
      if (open >= 0) {
        sets.add(closed, open);
        sets.addAll(group, this.needsOf(open));
        continue;
      }
      const undecided = sets.firstOutside(group, decided);
      if (undecided < 0) {
        const leftOut = sets.countOutside(enabled, group);
        return leftOut > toBeat ? leftOut : 0;
      }
      sets.add(decided, undecided);
      this.addChoices(group, this.choices[undecided] as Conflict[]);
    }
    return 0;
  }

  private addChoices(group: Threads, choices: readonly Conflict[]): void {
    const { sets, holders, callers } = this;
    for (const { holding, calling } of choices) {
      sets.clear(holders);
      this.addHolders(holders, holding);
      const newHolders = sets.countOutside(holders, group);
      // Finding the callers takes a look at every thread.
      if (newHolders === 0) continue;
      sets.clear(callers);
      this.holdings.addCallers(callers, calling as readonly number[]);
      sets.addAll(group, newHolders <= sets.countOutside(callers, group) ? holders : callers);
    }
  }

  private needsOf(thread: number): Threads {
    if (this.needs[thread] === NOBODY) {
      const choices = this.choices[thread] as Conflict[];
      while (choices.length > 0) choices.pop();
      this.needs[thread] = this.rivalsOf(this.threads[thread] as Owner, choices);
    }
    return this.needs[thread] as Threads;
  }

  /** Where anyone can be a rival it gives all the enabled threads, which is enough to end a group. */
  private rivalsOf(owner: Owner, choices: Conflict[]): Threads {
    const { engine } = this;
    const rivals = this.sets.create();
    for (const slot of owner.slots) {
      const entry = slot.entryIn(engine.row.values);
      if (entry.isParked) return this.enabled;
      for (let index = 0; index < entry.rules.length; index++) {
        const conflicts = engine.conflicts(slot, entry, index);
        if (conflicts === null) return this.enabled;
        for (const conflict of conflicts) this.addRivals(rivals, conflict, choices);
      }
    }
    return rivals;
  }

  private addRivals(rivals: Threads, conflict: Conflict, choices: Conflict[]): void {
    const { holding, calling } = conflict;
    if (calling === null) this.addHolders(rivals, holding);
    else if (holding === null) this.holdings.addCallers(rivals, calling);
    else choices.push(conflict);
  }

  private addHolders(set: Threads, holding: Conflict['holding']): void {
    if (holding === null) this.sets.addAll(set, this.enabled);
    else if (typeof holding === 'string') this.holdings.addHoldersOfKind(set, holding);
    else this.holdings.addHolders(set, holding);
  }
}
