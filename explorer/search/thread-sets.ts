import { doubled } from '../storage/int-list.js';

/** A set of threads, by where its bits start. A thread goes by its number in the current state. */
export type Threads = number;

/** It must never be added to. */
export const NOBODY: Threads = 0;

function bitsIn(word: number): number {
  let size = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) size++;
  return size;
}

/** The sets of threads of one state. They lie in one array, so that making one allocates nothing. */
export class ThreadSets {
  private bits: Int32Array = new Int32Array(1024);
  private words = 1;
  private used = 1;

  /** Drops all sets. Those that follow have room for so many threads. */
  reset(threads: number): void {
    this.words = (threads >>> 5) + 1;
    this.used = 0;
    this.create();
  }

  create(): Threads {
    const set = this.used;
    this.used += this.words;
    while (this.used > this.bits.length) this.bits = doubled(this.bits);
    this.clear(set);
    return set;
  }

  clear(set: Threads): void {
    for (let word = 0; word < this.words; word++) this.bits[set + word] = 0;
  }

  has(set: Threads, thread: number): boolean {
    return ((this.bits[set + (thread >>> 5)] as number) & (1 << thread)) !== 0;
  }

  add(set: Threads, thread: number): void {
    const at = set + (thread >>> 5);
    this.bits[at] = (this.bits[at] as number) | (1 << thread);
  }

  addAll(set: Threads, added: Threads): void {
    const { bits, words } = this;
    for (let word = 0; word < words; word++) {
      bits[set + word] = (bits[set + word] as number) | (bits[added + word] as number);
    }
  }

  /** The lowest member of `set` that `other` lacks, or -1. */
  firstOutside(set: Threads, other: Threads): number {
    const { bits, words } = this;
    for (let word = 0; word < words; word++) {
      const rest = (bits[set + word] as number) & ~(bits[other + word] as number);
      if (rest !== 0) return 32 * word + 31 - Math.clz32(rest & -rest);
    }
    return -1;
  }

  countOutside(set: Threads, other: Threads): number {
    const { bits, words } = this;
    let count = 0;
    for (let word = 0; word < words; word++) {
      count += bitsIn((bits[set + word] as number) & ~(bits[other + word] as number));
    }
    return count;
  }

  overlap(set: Threads, other: Threads): boolean {
    const { bits, words } = this;
    for (let word = 0; word < words; word++) {
      if (((bits[set + word] as number) & (bits[other + word] as number)) !== 0) return true;
    }
    return false;
  }
}
