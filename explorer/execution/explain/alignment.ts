import { Draft, type Store } from '../../../core/calculus/draft.js';
import { asName, type Name } from '../../../core/calculus/name.js';
import type { Show } from '../../../core/calculus/story.js';
import { controls, type Table } from '../../../core/calculus/table.js';
import { poll } from '../../../core/polling.js';
import { applyRule } from '../../stepping.js';
import type { Execution, TraceStep } from '../execution.js';
import { showing } from '../show.js';

const LONGEST_SIGNATURE = 2000;

/** Numbers handles by their line of creators, which is the same in every execution that makes them. */
export class Lineage {
  readonly show: Show = showing((handle) => `#${this.of(asName(handle))}`, LONGEST_SIGNATURE);
  /** A step's id is its thread and its place among that thread's steps. */
  readonly stepIds = new Map<TraceStep, string>();
  private readonly known = new Map<Name, number>();
  private readonly byPath = new Map<string, number>();

  of(name: Name | null): number {
    if (name === null) return -1;
    const known = this.known.get(name);
    if (known !== undefined) return known;
    const path = `${this.of(name.creator)} ${name.kind} ${name.number} ${this.of(name.partner)}`;
    const number = this.byPath.get(path) ?? this.byPath.size;
    this.byPath.set(path, number);
    this.known.set(name, number);
    return number;
  }
}

interface WrittenCell {
  readonly table: Table;
  readonly key: Name;
  readonly writers: TraceStep[];
}

/** An execution whose steps and cells have ids by which those of another execution can be matched. */
export class AlignedRun {
  private readonly stepsById = new Map<string, TraceStep>();
  private readonly cells = new Map<string, WrittenCell>();

  constructor(
    readonly execution: Execution,
    private readonly lineage: Lineage,
  ) {
    const counts = new Map<Name, number>();
    for (const step of execution.steps) {
      poll();
      const { key, after } = step.transition;
      counts.set(key, (counts.get(key) ?? 0) + 1);
      const id = `${lineage.of(key)} ${counts.get(key)}`;
      lineage.stepIds.set(step, id);
      this.stepsById.set(id, step);
      for (const write of after.writes()) this.cellAt(write.table, write.key).writers.push(step);
    }
  }

  get writtenCells(): string[] {
    return [...this.cells.keys()];
  }

  /** The step of this run that its thread takes at the same point of its life as `step`, of either run. */
  counterpart(step: TraceStep): TraceStep | undefined {
    return this.stepsById.get(this.lineage.stepIds.get(step) ?? '');
  }

  /** What the step's own thread can tell of it. */
  experience({ rule, transition: { key, after, value } }: TraceStep): string {
    const control = after.get(controls, key);
    return this.lineage.show([rule, value, after.failure?.kind, control?.site, control?.args]);
  }

  /** What `writer` put in the cell. */
  written(cell: string, writer: TraceStep | undefined): string {
    const place = this.cells.get(cell);
    const contents = place && writer?.transition.after.get(place.table, place.key);
    return contents === undefined ? '' : this.lineage.show(contents);
  }

  /** The steps with a number below `before` that wrote the cell. */
  writers(cell: string, before = Infinity): TraceStep[] {
    return this.cells.get(cell)?.writers.filter(({ number }) => number < before) ?? [];
  }

  /** The cells that the step's rule looks at, found by applying it again. */
  reads({ transition: { rule, key, before } }: TraceStep): string[] {
    const cells: string[] = [];
    const watched: Store = {
      get: (table, read) => {
        cells.push(this.cellId(table, read));
        return before.store.get(table, read);
      },
      keys: (table) => before.store.keys(table),
      firstFree: (creator, kind) => before.store.firstFree(creator, kind),
    };
    applyRule(rule, new Draft(before.world, watched), key);
    return cells;
  }

  private cellId(table: Table, key: Name): string {
    return `${table.name} ${this.lineage.of(key)}`;
  }

  private cellAt(table: Table, key: Name): WrittenCell {
    const id = this.cellId(table, key);
    const cell = this.cells.get(id) ?? { table, key, writers: [] };
    this.cells.set(id, cell);
    return cell;
  }
}
