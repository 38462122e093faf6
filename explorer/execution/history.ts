import type { Store, Write } from '../../core/calculus/draft.js';
import { compareHandles, type Name } from '../../core/calculus/name.js';
import { allocated, type Table } from '../../core/calculus/table.js';
import { poll } from '../../core/polling.js';

/** What one cell has held: `cells[i]` from `versions[i]` on. */
interface Timeline {
  readonly versions: number[];
  readonly cells: unknown[];
}

/** The first index below `length` at which `isPast` holds, given that it goes on holding from there. */
function firstIndex(length: number, isPast: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function cellAt({ versions, cells }: Timeline, version: number): unknown {
  return cells[firstIndex(versions.length, (index) => (versions[index] as number) > version) - 1];
}

class TableHistory {
  private readonly timelines = new Map<Name, Timeline>();
  /** The keys of the newest version, so that listing them costs nothing for those long removed. */
  private readonly present = new Set<Name>();
  private sorted: readonly Name[] | null = null;
  private keysChangedAt = 0;

  get(key: Name, version: number): unknown {
    const timeline = this.timelines.get(key);
    return timeline === undefined ? undefined : cellAt(timeline, version);
  }

  keys(version: number): readonly Name[] {
    if (version < this.keysChangedAt) {
      const all = [...this.timelines.keys()];
      return all.filter((key) => this.get(key, version) !== undefined).sort(compareHandles);
    }
    this.sorted ??= [...this.present].sort(compareHandles);
    return this.sorted;
  }

  write(key: Name, cell: unknown, version: number): void {
    const timeline = this.timelines.get(key) ?? { versions: [], cells: [] };
    this.timelines.set(key, timeline);
    timeline.versions.push(version);
    timeline.cells.push(cell);
    this.setPresence(key, cell !== undefined, version);
  }

  /** Takes back the last write to `key`, which leaves `version` as the newest. */
  unwrite(key: Name, version: number): void {
    const timeline = this.timelines.get(key);
    timeline?.versions.pop();
    timeline?.cells.pop();
    this.setPresence(key, timeline?.cells.at(-1) !== undefined, version);
  }

  private setPresence(key: Name, isPresent: boolean, version: number): void {
    if (this.present.has(key) === isPresent) return;
    if (isPresent) this.present.add(key);
    else this.present.delete(key);
    this.sorted = null;
    this.keysChangedAt = version;
  }
}

/** Every version of every cell of one execution. Version 0 is empty, and each commit makes the next. */
export class History {
  /** The ranks for the names that a step is about to take, in order. A name with none ranks by its number. */
  ranks: readonly number[] = [];
  private readonly byTable = new Map<Table, TableHistory>();
  private readonly commits: (readonly Write[])[] = [];

  get version(): number {
    return this.commits.length;
  }

  /** Those that have been written, in the order of their first writes. */
  get tables(): readonly Table[] {
    return [...this.byTable.keys()];
  }

  commit(writes: readonly Write[]): void {
    this.commits.push(writes);
    for (const { table, key, cell } of writes) {
      const history = this.byTable.get(table) ?? new TableHistory();
      this.byTable.set(table, history);
      history.write(key, cell, this.version);
    }
  }

  undo(): void {
    for (const { table, key } of this.commits.pop() ?? [])
      this.byTable.get(table)?.unwrite(key, this.version);
  }

  /** A view that stays valid until that version is undone. */
  at(version: number): Store {
    return new Snapshot(this, version);
  }

  get(table: Table, key: Name, version: number): unknown {
    return this.byTable.get(table)?.get(key, version);
  }

  keys(table: Table, version: number): readonly Name[] {
    poll();
    return this.byTable.get(table)?.keys(version) ?? [];
  }
}

class Snapshot implements Store {
  constructor(
    private readonly history: History,
    private readonly version: number,
  ) {}

  get(table: Table, key: Name): unknown {
    return this.history.get(table, key, this.version);
  }

  keys(table: Table): readonly Name[] {
    return this.history.keys(table, this.version);
  }

  firstFree(creator: Name, kind: string): number {
    const family = creator.family(kind);
    return firstIndex(family.length, (number) => this.get(allocated, family[number] as Name) === undefined);
  }

  onFresh(name: Name, earlier: number): void {
    // A rule tried in an old state takes names that the execution has since ranked.
    if (this.history.get(allocated, name, this.history.version) !== undefined) return;
    name.rank = this.history.ranks[earlier] ?? name.number ?? -1;
  }
}
