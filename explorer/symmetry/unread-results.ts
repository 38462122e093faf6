import { controls } from '../../core/calculus/table.js';
import { Control, finished } from '../../core/machine/control.js';
import { unread } from '../../core/machine/unread.js';
import { isData } from '../../core/values/survey.js';
import type { Engine } from '../engine/engine.js';
import type { Transition } from '../engine/transition.js';
import type { Census } from './census.js';
import { rootsOf } from './permutation.js';

/**
 * Forgets the values that alike threads finish with, which would otherwise tell them apart for ever. If the
 * program turns out to look at one, the search is void, and later ones keep the values.
 */
export class UnreadResults {
  private readonly blank = new Control(finished, [unread], null, null);
  private readonly isOn: boolean;

  constructor(private readonly engine: Engine) {
    this.isOn = !engine.world.evaluator.hasNeededUnread;
  }

  get wereNeeded(): boolean {
    return this.isOn && this.engine.world.evaluator.hasNeededUnread;
  }

  /** Called right after the step. */
  forgetAfter({ key }: Transition, census: Census): void {
    const { layout, row, world } = this.engine;
    const slot = this.isOn ? layout.column(controls).slotOf.get(key) : undefined;
    const result = (slot?.entryIn(row.values).cell as Control | undefined)?.result ?? null;
    if (slot === undefined || result === null || !isData(result)) return;
    // The value of a thread's helper, such as a transaction, goes back to that thread, which mostly reads it.
    if (!rootsOf(key).some((root) => census.members.has(root) && root.kind === key.kind)) return;
    world.evaluator.guardsUnread = true;
    row.set(slot.place, layout.numberOf(slot, this.blank));
  }
}
