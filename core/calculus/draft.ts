import type { Site } from '../machine/code.js';
import { Control, type Failure, failedControl, ObservingControl } from '../machine/control.js';
import type { Evaluator, PureResult } from '../machine/evaluator.js';
import { Frame } from '../machine/frame.js';
import type { Program } from '../syntax/expression.js';
import type { Operation } from '../values/functions.js';
import type { Handle } from '../values/handle.js';
import type { Value } from '../values/value.js';
import { handleSet, withoutAll } from './handle-collections.js';
import type { Helper } from './helper.js';
import { asName, type Name } from './name.js';
import type { Rule } from './rule.js';
import type { Event, Marker, State } from './state.js';
import { allocated, controls, observed, type Table } from './table.js';

/** What all the states of one program share. */
export interface World {
  readonly main: Name;
  readonly program: Program;
  readonly evaluator: Evaluator;
  readonly helpers: ReadonlyMap<Helper, unknown>;
  readonly rules: readonly Rule[];
  /** The most values that one step may choose among; no limit by default. */
  readonly maxChoices?: number;
  /** Set in a search for which printed lines cannot matter, so that they tell no states apart. */
  readonly dropsOutput?: boolean;
}

/** The cells from which a step starts. */
export interface Store {
  get(table: Table, key: Name): unknown;
  keys(table: Table): readonly Name[];
  /** No name of this creator and kind with a lower number is free. */
  firstFree(creator: Name, kind: string): number;
  /** Told of each name that a step takes, with how many it took before. */
  onFresh?(name: Name, earlier: number): void;
  /** Told of the values that a step gives to a thread's code, or reads from where that has come to. */
  onPass?(thread: Name, values: readonly unknown[]): void;
}

/** `cell` is `undefined` for a removal. */
export interface Write {
  readonly table: Table;
  readonly key: Name;
  readonly cell: unknown;
}

interface Log extends Write {
  readonly earlier: Log | null;
}

/** Up to this many, searching a list is quicker than building maps. */
const FEW_WRITES = 32;

/** That of the write to the same cell, or else the next free one. */
function placeOf({ table, key }: Write, writes: readonly Write[]): number {
  for (let place = 0; place < writes.length; place++) {
    const other = writes[place] as Write;
    if (other.key === key && other.table === table) return place;
  }
  return writes.length;
}

function lastOfEach(all: readonly Write[]): Write[] {
  const byTable = new Map<Table, Map<Name, number>>();
  const writes: Write[] = [];
  for (const write of all) {
    const places = byTable.get(write.table) ?? new Map<Name, number>();
    const place = places.get(write.key) ?? writes.length;
    byTable.set(write.table, places.set(write.key, place));
    writes[place] = write;
  }
  return writes;
}

function underMarker(frames: Frame | null, site: Site | null, marker: Marker | undefined): Frame | null {
  return marker === undefined
    ? frames
    : new Frame(marker.operation, null, marker.saved ?? [], site, frames, true);
}

/** A state as a store and the changes that one step has made to it so far. */
export class Draft implements State {
  constructor(
    readonly world: World,
    readonly store: Store,
    private readonly log: Log | null = null,
    readonly events: readonly Event[] = [],
    readonly failure: Failure | null = null,
  ) {}

  get main(): Name {
    return this.world.main;
  }

  get program(): Program {
    return this.world.program;
  }

  /** The last write to each cell, in the order in which the cells were first written. */
  writes(): Write[] {
    const all: Write[] = [];
    for (let entry = this.log; entry !== null; entry = entry.earlier) all.push(entry);
    all.reverse();
    if (all.length > FEW_WRITES) return lastOfEach(all);
    const writes: Write[] = [];
    for (const write of all) {
      writes[placeOf(write, writes)] = write;
    }
    return writes;
  }

  /** The same state without its events and the writes that later ones hide, for a run of many steps. */
  compacted(): Draft {
    let log: Log | null = null;
    for (const write of this.writes()) log = { ...write, earlier: log };
    return new Draft(this.world, this.store, log, [], this.failure);
  }

  /** The same state, ready for another step. */
  withoutEvents(): Draft {
    return new Draft(this.world, this.store, this.log, [], this.failure);
  }

  /** The names that the step took, in order. */
  created(): Name[] {
    const names: Name[] = [];
    for (let entry = this.log; entry !== null; entry = entry.earlier) {
      if (entry.table === allocated) names.push(entry.key);
    }
    return names.reverse();
  }

  get<Cell>(table: Table<Cell>, key: Handle): Cell | undefined {
    for (let entry = this.log; entry !== null; entry = entry.earlier) {
      if (entry.key !== key || entry.table !== table) continue;
      if (entry.cell instanceof Control) this.pass(key, entry.cell.args);
      return entry.cell as Cell | undefined;
    }
    return this.store.get(table, asName(key)) as Cell | undefined;
  }

  need<Cell>(table: Table<Cell>, key: Handle): Cell {
    const cell = this.get(table, key);
    if (cell === undefined) throw new Error(`the table ${table.name} has no cell for this ${key.kind}`);
    return cell;
  }

  has(table: Table, key: Handle): boolean {
    return this.get(table, key) !== undefined;
  }

  keys(table: Table): readonly Handle[] {
    const stored = this.store.keys(table);
    const written = this.log === null ? [] : this.writes().filter((write) => write.table === table);
    if (written.length === 0) return stored;
    const removed = written.filter(({ cell }) => cell === undefined).map(({ key }) => key);
    const present = written.filter(({ cell }) => cell !== undefined).map(({ key }) => key);
    return withoutAll(handleSet([...stored, ...present]), handleSet(removed)).slice();
  }

  set<Cell>(table: Table<Cell>, key: Handle, cell: Cell | undefined): Draft {
    if (cell instanceof ObservingControl) return this.observing(cell).set(table as Table, key, cell.plain);
    const log = { table, key: asName(key), cell, earlier: this.log };
    return new Draft(this.world, this.store, log, this.events, this.failure);
  }

  update<Cell extends object>(table: Table<Cell>, key: Handle, fields: Partial<Cell>): Draft {
    return this.set(table, key, { ...this.need(table, key), ...fields });
  }

  remove(table: Table, key: Handle): Draft {
    return this.set(table, key, undefined);
  }

  fresh(creator: Handle, kind: string): readonly [Handle, Draft] {
    const parent = asName(creator);
    const created = this.created();
    const sibling = created.findLast((name) => name.creator === parent && name.kind === kind);
    let number = sibling === undefined ? this.store.firstFree(parent, kind) : (sibling.number ?? 0) + 1;
    while (this.store.get(allocated, parent.child(kind, number)) !== undefined) number++;
    const name = parent.child(kind, number);
    this.store.onFresh?.(name, created.length);
    return [name, this.set(allocated, name, true)];
  }

  derived(kind: string, base: Handle, partner?: Handle): Handle {
    return asName(base).derived(kind, partner === undefined ? null : asName(partner));
  }

  control(thread: Handle): Control {
    return this.need(controls, thread);
  }

  resume(thread: Handle, value: Value): Draft {
    if (value === undefined) throw new TypeError('a thread was resumed with undefined; nil is null');
    this.pass(thread, [value]);
    return this.set(controls, thread, this.world.evaluator.resume(this.control(thread).frames, value));
  }

  call(thread: Handle, callee: Value, args: readonly Value[], marker?: Marker): Draft {
    const { frames, site } = this.control(thread);
    this.pass(thread, [callee, ...args, ...(marker?.saved ?? [])]);
    const control = this.world.evaluator.call(underMarker(frames, site, marker), site, callee, args);
    return this.set(controls, thread, control);
  }

  start(
    thread: Handle,
    callee: Value,
    args: readonly Value[],
    marker?: Marker,
    site: Site | null = null,
  ): Draft {
    this.pass(thread, [callee, ...args, ...(marker?.saved ?? [])]);
    const control = this.world.evaluator.call(underMarker(null, site, marker), site, callee, args);
    return this.set(controls, thread, control);
  }

  moveTo(thread: Handle, operation: Operation, args: readonly Value[]): Draft {
    const { frames, site } = this.control(thread);
    this.pass(thread, args);
    return this.set(controls, thread, new Control(operation, args, frames, site));
  }

  fail(thread: Handle, kind: string, message: string): Draft {
    return this.set(controls, thread, failedControl({ kind, message, site: this.control(thread).site }));
  }

  raise(failure: Failure): Draft {
    return new Draft(this.world, this.store, this.log, this.events, this.failure ?? failure);
  }

  callPure(callee: Value, args: readonly Value[]): PureResult {
    return this.world.evaluator.callPure(callee, args);
  }

  emit(event: Event): Draft {
    return new Draft(this.world, this.store, this.log, [...this.events, event], this.failure);
  }

  use<Meaning>(helper: Helper<Meaning>): Meaning {
    const { helpers } = this.world;
    return helpers.size > 0 && helpers.has(helper) ? (helpers.get(helper) as Meaning) : helper.standard;
  }

  uses(operation: Operation): boolean {
    return this.world.program.operations.get(operation.name) === operation;
  }

  private pass(thread: Handle, values: readonly unknown[]): void {
    this.store.onPass?.(asName(thread), values);
  }

  private observing({ observations }: ObservingControl): Draft {
    const values = [...(this.get(observed, this.main) ?? [])];
    for (const { index, value } of observations) values[index] = value;
    return this.set(observed, this.main, values);
  }
}
