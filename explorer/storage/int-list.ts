export const PAGE_BITS = 14;
export const PAGE_MASK = (1 << PAGE_BITS) - 1;

/** A long list of 32-bit integers. It grows by pages, so it never needs room for two copies of itself. */
export class IntList {
  length = 0;
  private readonly pages = objectList<Int32Array>();

  get bytes(): number {
    return this.pages.length * (4 << PAGE_BITS);
  }

  push(value: number): void {
    if (this.length >>> PAGE_BITS === this.pages.length) this.pages.push(new Int32Array(1 << PAGE_BITS));
    this.set(this.length++, value);
  }

  pop(): number {
    return this.at(--this.length);
  }

  at(index: number): number {
    return (this.pages[index >>> PAGE_BITS] as Int32Array)[index & PAGE_MASK] as number;
  }

  set(index: number, value: number): void {
    (this.pages[index >>> PAGE_BITS] as Int32Array)[index & PAGE_MASK] = value;
  }
}

/** A copy of `array` with twice the room. */
export function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

/**
 * An empty list that V8 already takes for one of objects. It takes `[]` for one of integers, and throws the
 * compiled code of a hot loop away when that meets another kind of list than before.
 */
export function objectList<Item extends object>(): Item[] {
  const list = [{}];
  list.pop();
  return list as Item[];
}
