import { Draft } from '../../core/calculus/draft.js';
import type { Rule } from '../../core/calculus/rule.js';
import { LimitReached } from '../../core/errors.js';
import { blaming } from '../faults.js';
import { applyRule, claimsSafety } from '../stepping.js';
import type { Engine } from './engine.js';
import type { Column, Entry, Slot } from './parts.js';
import { KEYS_PROBE, RowStore } from './row-store.js';
import { type Firing, firingOf } from './transition.js';

/** Finds the steps that a search may take at once: safe, and leaving no choice. */
export class SafeSteps {
  constructor(private readonly engine: Engine) {}

  /** The answer stays `null` until a write disturbs the subject. */
  of(subject: Slot, entry: Entry, index: number): Firing | null {
    const { decisions } = this.engine;
    if (entry.safeDecisions === 0) entry.safeDecisions = decisions.addTrees(2 * entry.rules.length);
    // A claim of safety reads far less than its rule, so its refusals have a tree of their own.
    const refusals = entry.safeDecisions + 2 * index;
    if (decisions.find(refusals) !== undefined) return null;
    const known = decisions.find<Firing | null>(refusals + 1);
    if (known !== undefined) return known;
    const rule = entry.rules[index] as Rule;
    const learnt = this.engine.timed(subject.owner, rule, () =>
      blaming(`the rule ${rule.name}`, () => this.learn(subject, rule, refusals)),
    );
    this.engine.onLearnt?.();
    return learnt;
  }

  private learn(subject: Slot, rule: Rule, refusals: number): Firing | null {
    const { layout, world, semantics } = this.engine;
    const { owner } = subject;
    const store = new RowStore(layout, owner);
    let firing: Firing | null = null;
    try {
      const successors = applyRule(rule, new Draft(world, store), owner.name);
      for (const successor of successors) this.engine.onSuccessor?.(successor);
      if (successors.length > 0 && successors.every(({ failure }) => failure === null)) {
        const claimStore = new RowStore(layout, owner);
        if (!claimsSafety(rule, new Draft(world, claimStore), owner.name)) {
          return this.remember(subject, refusals, claimStore, null);
        }
        for (const probe of claimStore.probes) store.probes.add(probe);
        store.looksAtMain ||= claimStore.looksAtMain;
        if (successors.length === 1 || rule.anyOrder) {
          firing = firingOf({ layout, store, semantics }, rule, owner, successors.slice(0, 1), true);
        }
      }
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
    }
    return this.remember(subject, refusals + 1, store, firing);
  }

  private remember(subject: Slot, tree: number, { probes }: RowStore, result: Firing | null): Firing | null {
    probes.delete(subject.place);
    this.engine.decisions.learn(tree, probes, result);
    for (const probe of probes) this.noteReader(subject, probe);
    return result;
  }

  private noteReader({ bit }: Slot, probe: number): void {
    const { row, columns } = this.engine.layout;
    if (probe < KEYS_PROBE) {
      row.addReaders(probe, bit);
      return;
    }
    const column = columns[probe - KEYS_PROBE] as Column;
    if ((column.readers & bit) !== 0) return;
    column.readers |= bit;
    for (const { place } of column.slots) row.addReaders(place, bit);
  }
}
