/** After so many moves that get no further down the file, its order is doubted. */
const PATIENCE = 64;

interface Entry<Item> {
  readonly item: Item;
  isTaken: boolean;
}

/** A stack for each priority, which is a natural number. */
class Stacks<Item> {
  private readonly stacks: Entry<Item>[][] = [];

  push(priority: number, entry: Entry<Item>): void {
    this.stacks[priority] ??= [];
    this.stacks[priority].push(entry);
  }

  take(): Item | undefined {
    while (this.stacks.length > 0) {
      const entry = this.stacks.at(-1)?.pop();
      if (entry === undefined) this.stacks.pop();
      else if (!entry.isTaken) {
        entry.isTaken = true;
        return entry.item;
      }
    }
    return undefined;
  }
}

/**
 * The moves that have yet to be tried. A file need not be in the order of time, so they are ranked twice: by
 * how far down the file they have got, and by how many lines they have explained anywhere.
 */
export class Frontier<Item> {
  private readonly byOrder = new Stacks<Item>();
  private readonly byCount = new Stacks<Item>();
  private stalled = 0;

  /** Of equals, the last in `items` is taken first; by count, those that are `eager` come before it. */
  add(
    items: readonly Item[],
    count: number,
    priority: (item: Item) => number,
    eager: (item: Item) => boolean,
  ): void {
    for (const item of items) {
      const entry = { item, isTaken: false };
      this.byOrder.push(priority(item), entry);
      this.byCount.push(2 * count + Number(eager(item)), entry);
    }
  }

  noteProgress(): void {
    this.stalled = 0;
  }

  take(): Item | undefined {
    const isDoubted = ++this.stalled > PATIENCE && this.stalled % 2 === 0;
    return (isDoubted ? this.byCount : this.byOrder).take();
  }
}
