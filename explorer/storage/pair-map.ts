/** A hash of two integers, which fits a small integer of V8. */
export function scramble(first: number, second: number): number {
  const hash = Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b);
  return Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) >> 1;
}

export const ABSENT = -1;

/** Two keys and a value, which is stored plus one so that zero means empty. */
const ENTRY = 3;

/** A hash map from two 32-bit integers to one that is not negative. */
export class PairMap {
  size = 0;
  private mask = 255;
  private entries = new Int32Array(256 * ENTRY);

  get bytes(): number {
    return this.entries.byteLength;
  }

  get(first: number, second: number): number {
    return (this.entries[this.placeOf(first, second) + 2] as number) - 1;
  }

  /** For a pair that is absent. */
  add(first: number, second: number, value: number): void {
    if (++this.size * 2 > this.mask) this.grow();
    this.put(first, second, value + 1);
  }

  clear(): void {
    this.size = 0;
    this.entries.fill(0);
  }

  private placeOf(first: number, second: number): number {
    const { entries, mask } = this;
    const hash = Math.imul(Math.imul(first, 0x9e3779b1) + second, 0x85ebca6b);
    for (let index = (hash ^ (hash >>> 15)) & mask; ; index = (index + 1) & mask) {
      const place = index * ENTRY;
      if (entries[place + 2] === 0 || (entries[place] === first && entries[place + 1] === second))
        return place;
    }
  }

  private put(first: number, second: number, stored: number): void {
    const place = this.placeOf(first, second);
    this.entries[place] = first;
    this.entries[place + 1] = second;
    this.entries[place + 2] = stored;
  }

  private grow(): void {
    const old = this.entries;
    this.mask = this.mask * 2 + 1;
    this.entries = new Int32Array(old.length * 2);
    for (let place = 0; place < old.length; place += ENTRY) {
      const stored = old[place + 2] as number;
      if (stored !== 0) this.put(old[place] as number, old[place + 1] as number, stored);
    }
  }
}
