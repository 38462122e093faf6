import type { Rule } from '../../core/calculus/rule.js';
import { LimitReached } from '../../core/errors.js';
import { type Engine, Tree } from './engine.js';
import type { Entry, Slot } from './parts.js';
import type { RowStore } from './row-store.js';
import { type Claim, type Firing, firingOf, goesOn } from './transition.js';

/** Finds the steps that a search may take at once: safe, and leaving no choice. */
export class SafeSteps {
  constructor(private readonly engine: Engine) {}

  /** A firing of one transition. The answer stays `null` until a write disturbs the subject. */
  of(subject: Slot, entry: Entry, index: number): Firing | null {
    const { engine } = this;
    const { decisions } = engine;
    const trees = engine.treesOf(entry, index);
    const known = decisions.find<Claim>(trees + Tree.claim);
    if (known?.isSafe === false) return null;
    let step = decisions.find<Firing | null>(trees + Tree.firing);
    if (step === undefined || (step !== null && step.transitions.length > 1)) {
      step = decisions.find<Firing | null>(trees + Tree.safeStep);
    }
    const rule = entry.rules[index] as Rule;
    if (step === undefined) return this.learn(subject, rule, trees);
    if (step === null || !step.isFlawless) return null;
    const claim = known ?? engine.claim(subject, rule, trees);
    return claim.isSafe ? step.under(claim) : null;
  }

  private learn(subject: Slot, rule: Rule, trees: number): Firing | null {
    return this.engine.callRule(subject, rule, (store) => {
      try {
        return this.tryRule(subject, rule, trees, store);
      } catch (error) {
        if (!(error instanceof LimitReached)) throw error;
        return this.engine.remember(subject, rule, trees + Tree.safeStep, store, null);
      }
    });
  }

  /** A rule with one successor is learnt whole, safe or not. Of several, only the one that is taken is worked out. */
  private tryRule(subject: Slot, rule: Rule, trees: number, store: RowStore): Firing | null {
    const { engine } = this;
    const successors = engine.successorsBy(rule, subject.owner, store);
    if (successors.length === 0) return engine.remember(subject, rule, trees + Tree.firing, store, null);
    const isWhole = successors.length === 1;
    if (!successors.every(goesOn) || !(isWhole || rule.anyOrder)) {
      return engine.remember(subject, rule, trees + Tree.safeStep, store, null);
    }
    const claim = engine.claim(subject, rule, trees);
    if (!claim.isSafe && !isWhole) return null;
    const step = firingOf(engine.layout, store, rule, subject.owner, successors.slice(0, 1));
    engine.remember(subject, rule, trees + (isWhole ? Tree.firing : Tree.safeStep), store, step);
    return claim.isSafe ? step.under(claim) : null;
  }
}
