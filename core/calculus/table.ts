import { type Control, finished } from '../machine/control.js';
import type { Handle } from '../values/handle.js';
import type { Value } from '../values/value.js';
import type { Vector } from '../values/vector.js';
import type { State } from './state.js';
import type { Show } from './story.js';

/**
 * One part of a state: a map from handles to cells.
 *
 *     const heap = table<Value>('heap', { isCollectable: () => true });
 *
 * A cell is immutable: values of the language, controls, sites, and arrays and plain records of those.
 * Cells are compared structurally, so whatever can no longer matter has to be left out of them.
 */
export interface Table<Cell = unknown> {
  readonly name: string;
  /**
   * Whether the cell cannot matter once nothing else mentions its key. The explorer then drops it and
   * may use the name again, which lets a loop that allocates come back to a state it was in.
   */
  isCollectable?(cell: Cell): boolean;
  /** The part of the cell that keeps handles from being collected; all of it by default. */
  retains?(cell: Cell): unknown;
  /** The cell without a handle that nothing retains. What it still mentions keeps its name. */
  forget?(cell: Cell, dead: Handle): Cell;
  /** Whether the key is in a last state, such as aborted, which other cells can note in place of its name. */
  isSpent?(cell: Cell): boolean;
  /** The cell with that note in place of a spent key. Rules have to treat the two alike. */
  withoutSpent?(cell: Cell, spent: Handle): Cell;
  /** The part that the key's own thread can get at, for footprints; all of it by default. */
  holds?(cell: Cell): unknown;
  /** The part that another thread can get at by holding the key, for footprints; all of it by default. */
  exposes?(cell: Cell): unknown;
  /**
   * Whether the key is partway through steps that could all have waited for the last, like taking locks.
   * They may then claim to be `safe` although they do not commute, since what hurrying them loses is
   * reached by starting later. The audit checks that from the states in which nothing is midway.
   */
  isMidway?(state: State, key: Handle): boolean;
  /**
   * What a trace says of the cell, as labelled facets; it lists those that a step changed. The label
   * `''` stands for the key itself. By default each field is a facet.
   */
  describe?(cell: Cell, show: Show): Readonly<Record<string, string>>;
}

export function table<Cell>(name: string, options: Omit<Table<Cell>, 'name'> = {}): Table<Cell> {
  return { name, ...options };
}

/** Where each thread stands. */
export const controls = table<Control>('controls', {
  isCollectable: (control) => control.operation === finished,
  describe: () => ({}),
});

/** The lines printed so far, under the key `main`. */
export const output = table<Vector>('output', { describe: () => ({}) });

/** The values so far of the `def`s that the program's properties need, under the key `main`. No rule reads them. */
export const observed = table<readonly Value[]>('observed', {
  holds: () => null,
  exposes: () => null,
  describe: () => ({}),
});

/** The names that are in use. */
export const allocated = table<true>('allocated', { isCollectable: () => true, describe: () => ({}) });
