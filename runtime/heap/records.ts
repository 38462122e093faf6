import type { Value } from '../../core/values/value.js';
import { readValue, writeValue, writeValueSoon } from './codec.js';
import { acquireWord, allocate, highWord, loadWord, releaseWord, setSlot, Tag, words } from './memory.js';
import { type Address, addressAt, followPointer, type Portable, pointerTo, slotOf } from './portable.js';
import { Registry } from './registry.js';
import { Type } from './shapes.js';

// A field with `get` and `set` is plain: set it before other workers can reach the record, or under a
// lock. One with `load` and `store` is atomic, and sequentially consistent.

/** Its accessors call no helper, which keeps them small enough for V8 to inline them everywhere. */
abstract class WordField {
  protected readonly word: number;

  constructor(offset: number) {
    this.word = 2 * offset;
  }
}

/** What an `Address` is underneath. */
type Slot<Name extends string> = Address<Name> & number;

function unsetLink(): never {
  throw new Error('expected a link that is set');
}

/** A 32-bit signed integer, 0 at first. */
export class IntegerField<Owner extends string> extends WordField {
  get(record: Address<Owner>): number {
    return words[2 * (record as Slot<Owner>) + this.word] as number;
  }

  set(record: Address<Owner>, value: number): void {
    words[2 * (record as Slot<Owner>) + this.word] = value;
  }
}

export class AtomicIntegerField<Owner extends string> {
  constructor(private readonly offset: number) {}

  load(record: Address<Owner>): number {
    return loadWord(2 * (slotOf(record) + this.offset));
  }

  /** For a record that no other worker can reach. */
  set(record: Address<Owner>, value: number): void {
    words[2 * (slotOf(record) + this.offset)] = value;
  }

  store(record: Address<Owner>, value: number): void {
    Atomics.store(words, 2 * (slotOf(record) + this.offset), value);
  }

  /** Gives the new value. */
  add(record: Address<Owner>, amount: number): number {
    return (Atomics.add(words, 2 * (slotOf(record) + this.offset), amount) + amount) | 0;
  }

  compareAndSwap(record: Address<Owner>, expected: number, value: number): boolean {
    return Atomics.compareExchange(words, 2 * (slotOf(record) + this.offset), expected, value) === expected;
  }
}

/** Anything portable, `null` at first. To swap one atomically, put it in a record behind an atomic link. */
export class ValueField<Owner extends string, Contents extends Portable> {
  constructor(private readonly offset: number) {}

  get(record: Address<Owner>): Contents {
    return readValue(slotOf(record) + this.offset) as Contents;
  }

  set(record: Address<Owner>, value: Contents): void {
    writeValue(slotOf(record) + this.offset, value);
  }

  /** The `set` for a handle's `share`, where the value may lead back to that handle. */
  setWhileSharing(record: Address<Owner>, value: Contents): void {
    writeValueSoon(slotOf(record) + this.offset, value);
  }
}

/** The address of another record, `null` at first. */
export class LinkField<Owner extends string, Target extends string> extends WordField {
  get(record: Address<Owner>): Address<Target> | null {
    return (words[2 * (record as Slot<Owner>) + this.word] || null) as Slot<Target> | null;
  }

  /** For a link that is known to be set. */
  follow(record: Address<Owner>): Address<Target> {
    return (words[2 * (record as Slot<Owner>) + this.word] || unsetLink()) as Slot<Target>;
  }

  set(record: Address<Owner>, target: Address<Target> | null): void {
    words[2 * (record as Slot<Owner>) + this.word] = (target as Slot<Target> | null) ?? 0;
  }
}

export class AtomicLinkField<Owner extends string, Target extends string> {
  constructor(private readonly offset: number) {}

  load(record: Address<Owner>): Address<Target> | null {
    return followPointer(loadWord(2 * (slotOf(record) + this.offset)));
  }

  /** For a record that no other worker can reach. */
  set(record: Address<Owner>, target: Address<Target> | null): void {
    words[2 * (slotOf(record) + this.offset)] = pointerTo(target);
  }

  /** A plain look, which may miss a store that another worker has just made. */
  isSet(record: Address<Owner>): boolean {
    return words[2 * ((record as Slot<Owner>) + this.offset)] !== 0;
  }

  store(record: Address<Owner>, target: Address<Target> | null): void {
    Atomics.store(words, 2 * (slotOf(record) + this.offset), pointerTo(target));
  }

  /** Gives what was there. */
  exchange(record: Address<Owner>, target: Address<Target> | null): Address<Target> | null {
    return followPointer(Atomics.exchange(words, 2 * (slotOf(record) + this.offset), pointerTo(target)));
  }

  /** No address is used twice between two collections, so there is no ABA problem but for reused records. */
  compareAndSwap(
    record: Address<Owner>,
    expected: Address<Target> | null,
    target: Address<Target> | null,
  ): boolean {
    const word = 2 * (slotOf(record) + this.offset);
    const before = pointerTo(expected);
    return Atomics.compareExchange(words, word, before, pointerTo(target)) === before;
  }
}

/** A spin lock, not reentrant. Release it before `call`, `join`, `andThen` or returning. */
export class LockField<Owner extends string> {
  constructor(private readonly offset: number) {}

  acquire(record: Address<Owner>): void {
    acquireWord(2 * (slotOf(record) + this.offset));
  }

  release(record: Address<Owner>): void {
    releaseWord(2 * (slotOf(record) + this.offset));
  }
}

/** Hands out the fields of one record type. */
export class Layout<Owner extends string> {
  /** The high word of each slot of a new record. */
  readonly tags: number[] = [];

  integer(): IntegerField<Owner> {
    return new IntegerField(this.tags.push(0));
  }

  atomicInteger(): AtomicIntegerField<Owner> {
    return new AtomicIntegerField(this.tags.push(0));
  }

  value<Contents extends Portable = Value>(): ValueField<Owner, Contents> {
    return new ValueField(this.tags.push(Tag.nil));
  }

  link<Target extends string>(): LinkField<Owner, Target> {
    return new LinkField(this.tags.push(Tag.pointer));
  }

  /** A link that does not keep its target alive, and becomes `null` when the target is collected. */
  weakLink<Target extends string>(): LinkField<Owner, Target> {
    return new LinkField(this.tags.push(Tag.weakPointer));
  }

  atomicLink<Target extends string>(): AtomicLinkField<Owner, Target> {
    return new AtomicLinkField(this.tags.push(Tag.pointer));
  }

  lock(): LockField<Owner> {
    return new LockField(this.tags.push(0));
  }
}

export interface RecordType<Name extends string> {
  create(): Address<Name>;
  /** For a link that can lead to several types, such as `link<'leaf' | 'branch'>()`. */
  is(address: Address<string>): address is Address<Name>;
}

type Pruner = (record: Address<never>) => void;

/** One entry for each type of record or array. */
export const pruners = new Registry<Pruner | null>();

export function newRecordType(prune: Pruner | null): number {
  return Type.firstRecord + pruners.add(prune);
}

/**
 * Declares a type of mutable record in shared memory:
 *
 *     const Version = defineRecord('version', (field) => ({
 *       stamp: field.integer(),
 *       value: field.value(),
 *       older: field.link<'version'>(),
 *     }));
 *
 * The collector calls `prune` on each live record just before it moves it, with all workers stopped.
 * It may read the integers and links of any record, and cut links to drop what nobody can need. A change
 * to another record is lost if that one has moved already. It must not allocate or touch a `value` field.
 */
export function defineRecord<Name extends string, Fields extends object>(
  _name: Name,
  declare: (field: Layout<Name>) => Fields,
  prune?: (record: Address<Name>) => void,
): Fields & RecordType<Name> {
  const layout = new Layout<Name>();
  const fields = declare(layout);
  const { tags } = layout;
  const type = newRecordType(prune ?? null);
  return {
    ...fields,
    create(): Address<Name> {
      const address = allocate(type, tags.length);
      for (let index = 0; index < tags.length; index++)
        setSlot(address + 1 + index, tags[index] as number, 0);
      return addressAt(address);
    },
    is(address): address is Address<Name> {
      return highWord(slotOf(address)) === type;
    },
  };
}
