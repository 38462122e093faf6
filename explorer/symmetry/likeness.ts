import type { Name } from '../../core/calculus/name.js';
import { controls } from '../../core/calculus/table.js';
import type { Control } from '../../core/machine/control.js';
import type { Engine } from '../engine/engine.js';
import type { Firing } from '../engine/transition.js';
import { Census, type Member } from './census.js';
import { rootsOf } from './permutation.js';
import type { Pool, Pools } from './pools.js';
import { Constants } from './roles.js';

/** Twins are looked for in the first states, and then only now and then. */
const FIRST_STATES = 512;
const NOW_AND_THEN = 64;
/** After so many looks in a row that have found nothing, only those now and then are left. */
const PATIENCE = 12;
/** Each state costs time for every member, and more of them than this could not be searched anyway. */
const MOST_MEMBERS = 256;
/** A census spells the numbers of its members as characters. */
const HIGHEST_NUMBER = 0xffff;

/** The names that are renamed in the successors of the states from `since` on. */
interface Era {
  readonly since: number;
  readonly names: readonly Name[];
}

export function byKind(members: readonly Member[]): Member[][] {
  const kinds = new Set(members.map(({ name }) => name.kind));
  return [...kinds].map((kind) => members.filter(({ name }) => name.kind === kind));
}

/**
 * Which children of main a search has found alike: those that were twins in some state. Only they are ever
 * renamed, so a program without twins is searched as if there were no symmetry.
 */
export class Likeness {
  private readonly constants = new Constants();
  private readonly eras: Era[] = [];
  private current: { readonly era: Era; readonly census: Census } | null = null;
  private lastLook = -1;
  private misses = 0;

  constructor(
    private readonly engine: Engine,
    private readonly pools: Pools,
  ) {}

  /** All that have been found alike so far. */
  get names(): readonly Name[] {
    return this.eras.at(-1)?.names ?? [];
  }

  /** The same for a state whenever it is expanded, so that a witness finds its edges again. */
  censusFor(state: number): Census | null {
    if (this.eras.length === 0) return null;
    const era = this.eras.findLast(({ since }) => since <= state);
    if (era === undefined) return null;
    if (this.current?.era !== era) this.current = { era, census: this.censusOf(era.names) };
    return this.current.census;
  }

  isWorthALook(state: number): boolean {
    if (state <= this.lastLook) return false;
    return state % NOW_AND_THEN === 0 || (state < FIRST_STATES && this.misses < PATIENCE);
  }

  /** Looks for twins in the current state, and gives the pools that they can form of names that `mayPool`. */
  look(state: number, firings: readonly Firing[], mayPool: (name: Name) => boolean): Pool[] {
    if (state <= this.lastLook) return [];
    this.lastLook = state;
    const lookalikes = this.lookalikes(firings);
    // Two threads at best halve the states, which does not pay for the look while those are few.
    if (lookalikes.length < (state < FIRST_STATES ? 3 : 2)) return [];
    const { held, exposed } = this.pools.grip;
    const known = this.names;
    const pooled = this.pools.all.flat();
    // One that main is using may have just left a pool, and would leave the next at once.
    const isTaken = (name: Name): boolean => exposed.has(name) && this.pools.hasEverFormed;
    const isCandidate = (name: Name): boolean => !held.has(name) || (mayPool(name) && !isTaken(name));
    const candidates = lookalikes.filter(isCandidate);
    const isNews = (name: Name): boolean => !(held.has(name) ? pooled : known).includes(name);
    if (lookalikes.length > MOST_MEMBERS) this.misses++;
    if (!candidates.some(isNews) || candidates.length > MOST_MEMBERS) return [];
    const groups = this.twinsAmong(candidates, held).filter((group) => group.some(isNews));
    const usable = groups.filter((group) => this.respectsPools(group));
    // Even if it joins no pool, the result of one that main is using may go unread like the others'.
    const inUse = lookalikes.filter((name) => exposed.has(name));
    const names = [...new Set([...known, ...usable.flat(), ...inUse])];
    const isFound = usable.length > 0 && names.length <= MOST_MEMBERS;
    this.misses = isFound ? 0 : this.misses + 1;
    if (!isFound) return [];
    if (names.length > known.length) this.eras.push({ since: state, names });
    const pools = usable.filter(([name]) => held.has(name as Name));
    // A pool may only ever be in a state that can be renamed.
    return this.censusFor(state)?.survey() ? pools : [];
  }

  censusOf(names: readonly Name[]): Census {
    return new Census(this.engine.layout, this.engine.world.main, names, this.constants);
  }

  /** The children of main that can take a step at the same place in the program as another. */
  private lookalikes(firings: readonly Firing[]): Name[] {
    const { layout, row, createdAtStart } = this.engine;
    const byPlace = new Map<unknown, Set<Name>>();
    for (const { owner, transitions } of firings) {
      const root = rootsOf(owner.name).at(-1);
      if (root === undefined || Number(root.number) > HIGHEST_NUMBER || createdAtStart.includes(root))
        continue;
      const cell = layout.column(controls).slotOf.get(owner.name)?.entryIn(row.values).cell;
      const place = (cell as Control | undefined)?.site ?? transitions[0]?.rule;
      byPlace.set(place, (byPlace.get(place) ?? new Set<Name>()).add(root));
    }
    return [...new Set([...byPlace.values()].flatMap((roots) => (roots.size > 1 ? [...roots] : [])))];
  }

  /** In each group main holds all or none. */
  private twinsAmong(candidates: readonly Name[], held: ReadonlySet<Name>): Name[][] {
    if (candidates.length < 2) return [];
    const census = this.censusOf(candidates);
    if (!census.survey()) return [];
    const members = [...census.members.values()];
    const sides = [true, false].map((isHeld) => members.filter(({ name }) => held.has(name) === isHeld));
    const groups = sides.flatMap(byKind).flatMap((side) => census.twinsAmong(side));
    return groups.filter((group) => group.length > 1).map((group) => group.map(({ name }) => name));
  }

  private respectsPools(group: readonly Name[]): boolean {
    const isInside = (name: Name): boolean => group.includes(name);
    return this.pools.all.every((pool) => pool.every(isInside) || !pool.some(isInside));
  }
}
