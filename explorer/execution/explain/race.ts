import { poll } from '../../../core/polling.js';
import type { Execution, TraceStep } from '../execution.js';
import { AlignedRun, Lineage } from './alignment.js';

/** One step of a thread, as the first and as the second execution have it. */
export type Twins = readonly [TraceStep, TraceStep];

/** Two steps on one cell. The first execution takes `earlier` before `later`, and the second does not. */
export interface Race {
  readonly earlier: TraceStep;
  readonly later: TraceStep;
}

export interface Difference {
  /** The first step that goes another way for its thread; `null` if only the final states differ. */
  readonly parting: Twins | null;
  /** `null` if the parting is a free choice, or has no cause that could be found. */
  readonly race: Race | null;
}

const MOST_STEPS_TRACED = 2000;

class Comparison {
  private readonly first: AlignedRun;
  private readonly second: AlignedRun;

  constructor(first: Execution, second: Execution) {
    const lineage = new Lineage();
    this.first = new AlignedRun(first, lineage);
    this.second = new AlignedRun(second, lineage);
  }

  parting(): Twins | null {
    const { first, second } = this;
    for (const step of first.execution.steps) {
      poll();
      const twin = second.counterpart(step);
      if (twin !== undefined && first.experience(step) !== second.experience(twin)) return [step, twin];
    }
    return null;
  }

  /** Follows what the twins read back to a cell that was written in another order. `null` stands for the ends. */
  cause(start: Twins | null): Race | null {
    const queue = [start];
    const queued = new Set<TraceStep>();
    for (const readers of queue) {
      const races: Race[] = [];
      for (const cell of this.cellsRead(readers)) {
        poll();
        const [writer, rival] = this.suspects(cell, readers);
        if (writer === undefined || rival === undefined || this.first.counterpart(rival) !== writer) {
          races.push(...this.reordering(readers?.[0], writer, rival));
        } else if (!queued.has(writer) && queued.size < MOST_STEPS_TRACED) {
          queued.add(writer);
          queue.push([writer, rival]);
        }
      }
      const [earliest] = races.sort((left, right) => left.earlier.number - right.earlier.number);
      if (earliest !== undefined) return earliest;
    }
    return null;
  }

  private cellsRead(readers: Twins | null): Set<string> {
    const { first, second } = this;
    if (readers === null) return new Set([...first.writtenCells, ...second.writtenCells]);
    return new Set([...first.reads(readers[0]), ...second.reads(readers[1])]);
  }

  /** In each execution, the write with which the cell began to differ for good. */
  private suspects(cell: string, readers: Twins | null): readonly (TraceStep | undefined)[] {
    const { first, second } = this;
    const writers = first.writers(cell, readers?.[0].number);
    const rivals = second.writers(cell, readers?.[1].number);
    if (first.written(cell, writers.at(-1)) === second.written(cell, rivals.at(-1))) {
      // The readers' own thread may carry a difference that it has not shown yet.
      const writer = writers.at(-1);
      const isOwn = writer !== undefined && writer.transition.key === readers?.[0].transition.key;
      return isOwn ? [writer, second.counterpart(writer)] : [];
    }
    let agreed = Math.min(writers.length, rivals.length);
    while (
      agreed > 0 &&
      first.written(cell, writers[agreed - 1]) !== second.written(cell, rivals[agreed - 1])
    )
      agreed--;
    return [writers[agreed], rivals[agreed]];
  }

  /** `reader` and `writer` are of the first execution, and `rival` is of the second. */
  private reordering(reader?: TraceStep, writer?: TraceStep, rival?: TraceStep): Race[] {
    const ownRival = rival && (this.first.counterpart(rival) ?? rival);
    const pairs = [
      [writer, ownRival],
      [reader, ownRival],
      [writer, reader],
    ];
    const races = pairs.flatMap(([earlier, later]) => (earlier && later ? [{ earlier, later }] : []));
    return races.filter((race) => this.isReordered(race)).slice(0, 1);
  }

  private isReordered({ earlier, later }: Race): boolean {
    const { first, second } = this;
    const placeIn = (run: AlignedRun, step: TraceStep): number => run.counterpart(step)?.number ?? Infinity;
    return (
      placeIn(first, earlier) < placeIn(first, later) && placeIn(second, later) < placeIn(second, earlier)
    );
  }
}

/** What makes two executions of one program differ. Steps whose order changes nothing are passed over. */
export function differenceOf(first: Execution, second: Execution): Difference {
  const comparison = new Comparison(first, second);
  const parting = comparison.parting();
  const isFreeChoice =
    parting !== null && parting[0].rule === parting[1].rule && parting[0].choice !== parting[1].choice;
  return { parting, race: isFreeChoice ? null : comparison.cause(parting) };
}
