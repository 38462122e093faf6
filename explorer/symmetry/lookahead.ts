import type { Name } from '../../core/calculus/name.js';
import { pollSometimes } from '../../core/polling.js';
import type { Owner } from '../engine/parts.js';
import type { Firing, Transition } from '../engine/transition.js';
import { goesFirst } from '../search/expander.js';
import type { Walker } from '../search/walker.js';
import type { Census } from './census.js';
import { rotation } from './permutation.js';
import type { Pools } from './pools.js';

/** Where main can tell the members apart, the ways of dealing them out are too many to follow. */
const STEPS_PER_MEMBER = 12;

/** The members of one pool that main has not come to, in groups of twins. */
type Undealt = readonly (readonly Name[])[];

/**
 * Runs main alone from the current state, for every way of dealing out the pools. If it only ever takes safe
 * steps that no other thread can notice, until it has to wait, then all steps of the others are a persistent
 * set. Main can stay where it is, so that how far it has got with joining them does not multiply states.
 */
export class Lookahead {
  private readonly main: Owner;
  private stepsLeft = 0;

  constructor(
    private readonly walker: Walker,
    private readonly pools: Pools,
  ) {
    this.main = walker.engine.layout.owner(walker.engine.world.main);
  }

  /** `census` has surveyed the state, and the rules have been tried there for the other threads. */
  mayMainWait(census: Census, pools: readonly Undealt[]): boolean {
    const { row } = this.walker.engine;
    const { moment } = row;
    this.stepsLeft = STEPS_PER_MEMBER * this.pools.pooled.size;
    const mayWait = this.comesToWait(census, pools);
    row.undo(moment);
    return mayWait;
  }

  private comesToWait(census: Census, pools: readonly Undealt[]): boolean {
    while (this.stepsLeft-- > 0) {
      pollSometimes();
      for (const handle of this.pools.grip.exposed) {
        const at = pools.findIndex((pool) => pool.some((twins) => twins.includes(handle)));
        if (at >= 0) return this.waitsInEveryDealing(census, pools, at, handle);
      }
      const [firing, ...others] = this.firingsOfMain();
      if (firing === undefined) return true;
      this.walker.isVisible(firing);
      const [step, ...alternatives] = firing.transitions;
      if (step === undefined || others.length + alternatives.length > 0) return false;
      if (!goesFirst(firing) || !this.goesUnnoticed(step)) return false;
      this.walker.engine.write(step);
    }
    return false;
  }

  private waitsInEveryDealing(census: Census, pools: readonly Undealt[], at: number, handle: Name): boolean {
    const { row } = this.walker.engine;
    const { moment } = row;
    const pool = pools[at] as Undealt;
    return pool.every((twins) => {
      row.undo(moment);
      const dealt = twins.includes(handle) ? handle : (twins[0] as Name);
      if (dealt !== handle) {
        if (!census.survey()) return false;
        census.permute(rotation([handle, dealt]));
      }
      return this.comesToWait(census, pools.with(at, afterDealing(pool, handle, dealt)));
    });
  }

  private firingsOfMain(): Firing[] {
    const { engine } = this.walker;
    const firings: Firing[] = [];
    for (const slot of this.main.slots) {
      const entry = slot.entryIn(engine.row.values);
      for (let index = 0; index < entry.rules.length; index++) {
        const firing = engine.firing(slot, entry, index);
        if (firing !== null) firings.push(firing);
      }
    }
    return firings;
  }

  /** It changes only cells of main's that no rule has read for another key, and adds or removes none. */
  private goesUnnoticed(step: Transition): boolean {
    const { writes } = step;
    const { values } = this.walker.engine.row;
    for (let at = 0; at < writes.length; at += 2) {
      const slot = this.main.slots.find(({ place }) => place === writes[at]);
      if (slot === undefined || slot.isReadByOthers) return false;
      if (values[slot.place] === 0 || writes[at + 1] === 0) return false;
    }
    return !this.pools.areRevealedBy(step);
  }
}

/** The thread that was called `dealt` has left with the handle, and the one that had the handle has its name. */
function afterDealing(pool: Undealt, handle: Name, dealt: Name): Undealt {
  const renamed = (name: Name): Name => (name === handle ? dealt : name);
  const groups = pool.map((twins) => twins.filter((name) => name !== dealt).map(renamed));
  return groups.filter((twins) => twins.length > 0);
}
