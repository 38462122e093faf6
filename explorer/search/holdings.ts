import type { Layout } from '../engine/layout.js';
import type { Mentions, Owner, Slot } from '../engine/parts.js';
import { objectList } from '../storage/int-list.js';
import { NOBODY, type ThreadSets, type Threads } from './thread-sets.js';

/**
 * Who holds which handle, and who can call which operation, in one state. A thread holds itself, what its
 * own cells hold, and what the cells of those names expose, and so on. Each question is answered by going
 * backwards from what it asks about, so a state costs little for the threads that nobody asks about.
 */
export class Holdings {
  private readonly threads = objectList<Owner>();
  private count = 0;
  private everyone = NOBODY;
  /** The answers so far, which are `NOBODY` until they are asked for. */
  private opaque = NOBODY;
  private readonly callers: Threads[] = [];
  private holders: Int32Array = new Int32Array(64);
  private readonly answered = objectList<Owner>();
  /** For each name, the answer in whose search it was last met. That has all who get at the name. */
  private metFor: Int32Array = new Int32Array(64);
  private readonly met = objectList<Owner>();
  private readonly pending = objectList<Owner>();

  constructor(
    private readonly layout: Layout,
    private readonly sets: ThreadSets,
  ) {}

  /** To be called after the sets are reset. */
  clear(): void {
    const { answered, met, callers } = this;
    while (answered.length > 0) this.holders[(answered.pop() as Owner).index] = NOBODY;
    while (met.length > 0) this.metFor[(met.pop() as Owner).index] = NOBODY;
    for (let operation = 0; operation < callers.length; operation++) callers[operation] = NOBODY;
    this.count = 0;
    this.opaque = NOBODY;
    this.everyone = this.sets.create();
  }

  /** The threads are added in the order of their numbers, before any question. */
  add(owner: Owner): void {
    this.sets.add(this.everyone, this.count);
    this.threads[this.count++] = owner;
  }

  /** Whoever holds a handle can derive others from it. */
  addHolders(set: Threads, owner: Owner): void {
    const base = owner.bases[0];
    this.addOwnHolders(set, owner);
    if (base === undefined) this.sets.addAll(set, this.opaqueThreads());
    else this.addHolders(set, base);
  }

  addHoldersOfKind(set: Threads, kind: string): void {
    this.sets.addAll(set, this.opaqueThreads());
    for (const owner of this.layout.owners) {
      if (owner.name.kind === kind) this.addOwnHolders(set, owner);
    }
  }

  addCallers(set: Threads, operations: readonly number[]): void {
    this.sets.addAll(set, this.opaqueThreads());
    for (const operation of operations) {
      while (this.callers.length <= operation) this.callers.push(NOBODY);
      if (this.callers[operation] === NOBODY) this.callers[operation] = this.callersOf(operation);
      this.sets.addAll(set, this.callers[operation] as Threads);
    }
  }

  private addOwnHolders(set: Threads, owner: Owner): void {
    if (this.isThread(owner)) this.sets.add(set, owner.thread);
    this.sets.addAll(set, this.holdersOf(owner));
  }

  private isThread(owner: Owner): boolean {
    return owner.thread < this.count && this.threads[owner.thread] === owner;
  }

  /** The threads that get at a cell which mentions too much to list. */
  private opaqueThreads(): Threads {
    if (this.opaque === NOBODY) this.opaque = this.reaching(this.layout.opaqueSlots, isOpaque);
    return this.opaque;
  }

  private callersOf(operation: number): Threads {
    const slots = this.layout.operationMentioners[operation] ?? [];
    return this.reaching(slots, ({ operations }) => operations.includes(operation));
  }

  /** The threads that get at a part of one of these slots which passes the test. */
  private reaching(slots: readonly Slot[], test: (part: Mentions) => boolean): Threads {
    const found = this.startSearch();
    const { values } = this.layout.row;
    for (const slot of slots) {
      if (values[slot.place] === 0) continue;
      const { held, exposed } = slot.entryIn(values);
      const isHeld = test(held);
      this.notePart(found, slot, isHeld, exposed === held ? isHeld : test(exposed));
    }
    return this.finishSearch(found, this.everyone);
  }

  /** The threads that get at the name through some cell. */
  private holdersOf(owner: Owner): Threads {
    const known = this.holders[owner.index] ?? NOBODY;
    if (known !== NOBODY) return known;
    const found = this.startSearch();
    const most = this.metFor[owner.index] === NOBODY ? this.everyone : (this.metFor[owner.index] as Threads);
    this.meet(found, owner);
    this.holders[owner.index] = this.finishSearch(found, most);
    this.answered.push(owner);
    return found;
  }

  private startSearch(): Threads {
    const { length } = this.layout.owners;
    if (this.holders.length < length) {
      this.holders = widened(this.holders, length * 2);
      this.metFor = widened(this.metFor, length * 2);
    }
    return this.sets.create();
  }

  /** Adds whoever gets at a pending name. That can be no more than `most`. */
  private finishSearch(found: Threads, most: Threads): Threads {
    const { pending, sets } = this;
    const { values } = this.layout.row;
    while (pending.length > 0) {
      const owner = pending.pop() as Owner;
      if (sets.firstOutside(most, found) < 0) continue;
      for (const slot of owner.mentioners) {
        if (values[slot.place] === 0) continue;
        const { held, exposed } = slot.entryIn(values);
        const isHeld = held.owners.includes(owner);
        this.notePart(found, slot, isHeld, exposed === held ? isHeld : exposed.owners.includes(owner));
      }
    }
    return found;
  }

  private notePart(found: Threads, { column, owner }: Slot, isHeld: boolean, isExposed: boolean): void {
    if (column.isHidden) return;
    if (isHeld && this.isThread(owner)) this.sets.add(found, owner.thread);
    if (isExposed) this.meet(found, owner);
  }

  private meet(found: Threads, owner: Owner): void {
    const { holders, metFor } = this;
    const { index } = owner;
    if (metFor[index] === found) return;
    if (metFor[index] === NOBODY) this.met.push(owner);
    metFor[index] = found;
    if (holders[index] === NOBODY) this.pending.push(owner);
    else this.sets.addAll(found, holders[index] as Threads);
  }
}

function isOpaque(part: Mentions): boolean {
  return part.isOpaque;
}

function widened(array: Int32Array, length: number): Int32Array {
  const wider = new Int32Array(length);
  wider.set(array);
  return wider;
}
