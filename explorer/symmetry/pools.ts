import { asName, type Name } from '../../core/calculus/name.js';
import { controls, table } from '../../core/calculus/table.js';
import type { Control } from '../../core/machine/control.js';
import { everyHandleIn } from '../../core/structure/digest.js';
import type { Engine } from '../engine/engine.js';
import type { Entry, Slot } from '../engine/parts.js';
import type { Transition } from '../engine/transition.js';
import { rootsOf } from './permutation.js';

/**
 * Children of main that its control mentions, in the order of their numbers. A state with a pool stands for
 * every way of giving these threads to those handles, and each of them can be reached.
 */
export type Pool = readonly Name[];

interface PoolRecord {
  readonly pools: readonly Pool[];
  /** It grows whenever a pool forms, so that no cycle of states can form one, nor therefore split one. */
  readonly spent: number;
}

/** Under the key `main`. It keeps the members from being collected before they have left their pool. */
export const poolRecords = table<PoolRecord>('the pools of alike threads');

const NO_POOLS: PoolRecord = { pools: [], spent: 0 };
const ALLOWANCE = 512;
const COST_OF_NEW_POOL = 128;

/** What main's control does with its children. */
export interface Grip {
  /** Those of which it mentions any name. */
  readonly held: ReadonlySet<Name>;
  /** Those among the arguments of its operation, or of which it mentions a descendant. It must not move while one is pooled. */
  readonly exposed: ReadonlySet<Name>;
}

function remembered<Key, Result>(known: Map<Key, Result>, key: Key, work: () => Result): Result {
  if (!known.has(key)) known.set(key, work());
  return known.get(key) as Result;
}

function namesIn(structure: unknown): Name[] {
  return everyHandleIn(structure).map(asName);
}

function gripOf(control: Control | undefined): Grip {
  const names = namesIn(control);
  const descendants = names.filter((name) => rootsOf(name)[0] !== name);
  return {
    held: new Set(names.flatMap(rootsOf)),
    exposed: new Set([...namesIn(control?.args), ...descendants].flatMap(rootsOf)),
  };
}

/** The pools of the engine's current state. */
export class Pools {
  private readonly control: Slot;
  /** `null` until a pool first forms. */
  private slot: Slot | null = null;
  private readonly grips = new Map<Entry, Grip>();
  private readonly memberSets = new Map<PoolRecord, ReadonlySet<Name>>();
  private readonly leavers = new Map<Grip, Map<PoolRecord, Name | undefined>>();

  constructor(private readonly engine: Engine) {
    this.control = engine.layout.slot(controls, engine.world.main);
  }

  get all(): readonly Pool[] {
    return this.record.pools;
  }

  get grip(): Grip {
    const entry = this.control.entryIn(this.engine.row.values);
    return remembered(this.grips, entry, () => gripOf(entry.cell as Control | undefined));
  }

  get pooled(): ReadonlySet<Name> {
    return remembered(this.memberSets, this.record, () => new Set(this.all.flat()));
  }

  get hasEverFormed(): boolean {
    return this.record.spent > 0;
  }

  get mayForm(): boolean {
    return this.record.spent < ALLOWANCE;
  }

  /** A handle that has to leave its pool before any further step: main is about to use it, or has let it go. */
  dueToLeave(): Name | undefined {
    const { record } = this;
    if (record.pools.length === 0) return undefined;
    const { grip } = this;
    const byRecord = remembered(this.leavers, grip, () => new Map());
    return remembered(byRecord, record, () => {
      const names = record.pools.flat();
      return names.find((name) => grip.exposed.has(name)) ?? names.find((name) => !grip.held.has(name));
    });
  }

  /** Whether a rule for another key may depend on which handle main is about to use. */
  get isMainWatched(): boolean {
    return this.control.isReadByOthers;
  }

  /** Whether the step tells main's code of a member, which that could then compare with its handles. */
  areRevealedBy({ passedToMain }: Transition): boolean {
    if (passedToMain.length === 0 || this.all.length === 0) return false;
    const { pooled } = this;
    return namesIn(passedToMain).some((name) => rootsOf(name).some((root) => pooled.has(root)));
  }

  /** A new pool takes the place of those that it includes. */
  form(formed: readonly Pool[]): void {
    const { pools, spent } = this.record;
    const names = formed.flat();
    const kept = pools.filter((pool) => !names.includes(pool[0] as Name));
    const cost = pools.length > 0 ? 1 : COST_OF_NEW_POOL;
    this.write({ pools: [...kept, ...formed], spent: spent + cost });
  }

  /** Takes the names out of their pools, with whatever threads they have now. */
  release(names: readonly Name[]): void {
    const { collector, layout } = this.engine;
    const { pools, spent } = this.record;
    const rests = pools.map((pool) => pool.filter((name) => !names.includes(name)));
    this.write({ pools: rests.filter((pool) => pool.length > 1), spent });
    const released = [...names, ...rests.filter((pool) => pool.length === 1).flat()];
    collector.collect(released.map((name) => layout.owner(name)));
  }

  private get record(): PoolRecord {
    return (this.slot?.entryIn(this.engine.row.values).cell as PoolRecord | undefined) ?? NO_POOLS;
  }

  private write(record: PoolRecord): void {
    const { layout, world, row } = this.engine;
    this.slot ??= layout.slot(poolRecords, world.main);
    this.slot.column.isHidden = true;
    const value = layout.numberOf(this.slot, record);
    row.set(this.slot.place, value);
  }
}
