import type { Value } from '../../core/values/value.js';
import { readValue, writeValue } from './codec.js';
import { allocate, highWord, loadWord, lowWord, numbers, setSlot, Tag, words } from './memory.js';
import { type Address, addressAt, followPointer, type Portable, pointerTo, slotOf } from './portable.js';
import { newRecordType } from './records.js';
import { Type } from './shapes.js';

// Records of any length whose fields are numbered. The caller keeps an index within the length.

abstract class ArrayType<Name extends string> {
  protected readonly type = newRecordType(null);

  length(array: Address<Name>): number {
    return lowWord(slotOf(array));
  }

  is(address: Address<string>): address is Address<Name> {
    return highWord(slotOf(address)) === this.type;
  }
}

/** Its elements are plain, like a `value` field. */
export class ValueArray<Name extends string, Element extends Portable = Value> extends ArrayType<Name> {
  create(length: number, initial: Element): Address<Name> {
    const address = allocate(this.type, length);
    for (let index = 1; index <= length; index++) writeValue(address + index, initial);
    return addressAt(address);
  }

  get(array: Address<Name>, index: number): Element {
    return readValue(slotOf(array) + 1 + index) as Element;
  }

  set(array: Address<Name>, index: number, value: Element): void {
    writeValue(slotOf(array) + 1 + index, value);
  }

  /** Copies an element without decoding it. */
  copy(source: Address<Name>, from: number, target: Address<Name>, to: number): void {
    const slot = slotOf(source) + 1 + from;
    setSlot(slotOf(target) + 1 + to, highWord(slot), lowWord(slot));
  }
}

/** Its elements are atomic 32-bit integers, 0 at first. Two fill a slot, so the length is even. */
export class IntegerArray<Name extends string> {
  create(length: number): Address<Name> {
    const address = allocate(Type.numbers, length / 2);
    words.fill(0, 2 * address + 2, 2 * address + 2 + length);
    return addressAt(address);
  }

  length(array: Address<Name>): number {
    return 2 * lowWord(slotOf(array));
  }

  load(array: Address<Name>, index: number): number {
    return loadWord(2 * slotOf(array) + 2 + index);
  }

  /** For an array that no other worker can reach yet. */
  set(array: Address<Name>, index: number, value: number): void {
    words[2 * slotOf(array) + 2 + index] = value;
  }

  store(array: Address<Name>, index: number, value: number): void {
    Atomics.store(words, 2 * slotOf(array) + 2 + index, value);
  }

  compareAndSwap(array: Address<Name>, index: number, expected: number, value: number): boolean {
    return Atomics.compareExchange(words, 2 * slotOf(array) + 2 + index, expected, value) === expected;
  }
}

/** Its elements are plain numbers, 0 at first. Reading one allocates nothing, and the collector skips them. */
export class NumberArray<Name extends string> {
  create(length: number): Address<Name> {
    const address = allocate(Type.numbers, length);
    numbers.fill(0, address + 1, address + 1 + length);
    return addressAt(address);
  }

  get(array: Address<Name>, index: number): number {
    return numbers[(array as Address<Name> & number) + 1 + index] as number;
  }

  set(array: Address<Name>, index: number, value: number): void {
    numbers[(array as Address<Name> & number) + 1 + index] = value;
  }
}

/** Its elements are atomic links, `null` at first. */
export class LinkArray<Name extends string, Target extends string> extends ArrayType<Name> {
  create(length: number): Address<Name> {
    const address = allocate(this.type, length);
    for (let index = 1; index <= length; index++) setSlot(address + index, Tag.pointer, 0);
    return addressAt(address);
  }

  load(array: Address<Name>, index: number): Address<Target> | null {
    return followPointer(loadWord(2 * (slotOf(array) + 1 + index)));
  }

  /** For an array that no other worker can reach yet. */
  set(array: Address<Name>, index: number, target: Address<Target> | null): void {
    words[2 * (slotOf(array) + 1 + index)] = pointerTo(target);
  }

  store(array: Address<Name>, index: number, target: Address<Target> | null): void {
    Atomics.store(words, 2 * (slotOf(array) + 1 + index), pointerTo(target));
  }

  compareAndSwap(
    array: Address<Name>,
    index: number,
    expected: Address<Target> | null,
    target: Address<Target> | null,
  ): boolean {
    const word = 2 * (slotOf(array) + 1 + index);
    const before = pointerTo(expected);
    return Atomics.compareExchange(words, word, before, pointerTo(target)) === before;
  }
}
