import type { Layout } from '../engine/layout.js';
import type { Mentions, Owner } from '../engine/parts.js';
import { NOBODY, type ThreadSets, type Threads } from './thread-sets.js';

/** Who holds which handle, and who can call which operation, in one state. */
export class Holdings {
  /** The threads that mention too much to list. */
  private opaque = NOBODY;
  private holders: Int32Array = new Int32Array(64);
  private callers: Int32Array = new Int32Array(64);
  private readonly held: Owner[] = [];
  private readonly pending: Owner[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly sets: ThreadSets,
  ) {}

  /** To be called after the sets are reset. */
  clear(): void {
    const { owners, operations } = this.layout;
    while (this.held.length > 0) this.holders[(this.held.pop() as Owner).index] = NOBODY;
    if (this.holders.length < owners.length) this.holders = new Int32Array(owners.length * 2);
    if (this.callers.length < operations.size) this.callers = new Int32Array(operations.size * 2);
    else this.callers.fill(NOBODY);
    this.opaque = this.sets.create();
  }

  add(owner: Owner, thread: number): void {
    const { pending } = this;
    const { values } = this.layout.row;
    this.hold(owner, thread);
    for (const slot of owner.slots) {
      if (!slot.column.isHidden) this.note(slot.entryIn(values).held, thread);
    }
    while (pending.length > 0) {
      for (const slot of (pending.pop() as Owner).slots) {
        if (!slot.column.isHidden) this.note(slot.entryIn(values).exposed, thread);
      }
    }
  }

  /** Whoever holds a handle can derive others from it. */
  addHolders(set: Threads, owner: Owner): void {
    const base = owner.bases[0];
    this.sets.addAll(set, this.holders[owner.index] ?? NOBODY);
    if (base === undefined) this.sets.addAll(set, this.opaque);
    else this.addHolders(set, base);
  }

  addHoldersOfKind(set: Threads, kind: string): void {
    this.sets.addAll(set, this.opaque);
    for (const { name, index } of this.held) {
      if (name.kind === kind) this.sets.addAll(set, this.holders[index] as Threads);
    }
  }

  addCallers(set: Threads, operations: readonly number[]): void {
    this.sets.addAll(set, this.opaque);
    for (const operation of operations) this.sets.addAll(set, this.callers[operation] ?? NOBODY);
  }

  private note({ owners, operations, isOpaque }: Mentions, thread: number): void {
    const { callers, sets } = this;
    if (isOpaque) sets.add(this.opaque, thread);
    for (const operation of operations) {
      if (callers[operation] === NOBODY) callers[operation] = sets.create();
      sets.add(callers[operation] as Threads, thread);
    }
    for (const owner of owners) {
      if (this.hold(owner, thread)) this.pending.push(owner);
    }
  }

  /** Gives true if this is news. */
  private hold(owner: Owner, thread: number): boolean {
    const { holders, sets } = this;
    if (holders[owner.index] === NOBODY) {
      holders[owner.index] = sets.create();
      this.held.push(owner);
    }
    const set = holders[owner.index] as Threads;
    if (sets.has(set, thread)) return false;
    sets.add(set, thread);
    return true;
  }
}
