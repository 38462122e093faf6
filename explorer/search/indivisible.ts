import type { IndivisibleRuns } from '../../core/calculus/claims.js';
import type { Engine } from '../engine/engine.js';
import type { Firing, Transition } from '../engine/transition.js';
import { blaming } from '../faults.js';

/** A small search is left as it is, so that it still fires the rules that only overlapping runs come to. */
const CROWD = 4;
const LARGE_SEARCH = 1024;

/** Ends a run that the calculus claims to be `indivisible` at once, so that no state inside it is stored. */
export class RunCloser {
  /** The first state whose successors it acts on, so that a witness finds its edges again. */
  private since = Infinity;
  private lastNoted = -1;

  constructor(
    private readonly engine: Engine,
    private readonly claim: IndivisibleRuns,
  ) {}

  get hasActed(): boolean {
    return this.since !== Infinity;
  }

  actAlways(): void {
    this.since = 0;
  }

  /** Called with each state that is expanded, while it is the current one. */
  note(state: number): void {
    if (this.since !== Infinity || state <= this.lastNoted) return;
    this.lastNoted = state;
    if (state >= LARGE_SEARCH || this.aboutToStart() >= CROWD) this.since = state;
  }

  /** The firing that ends the run which the first of the steps from `origin` has started, if it may go now. */
  closing(origin: number, trail: readonly Transition[], length: number): Firing | null {
    const [first] = trail;
    if (origin < this.since || length === 0 || first?.rule.name !== this.claim.from) return null;
    const firing = this.lastFiringOf(first);
    const [last] = firing?.transitions ?? [];
    if (last === undefined || firing?.transitions.length !== 1 || last.failure !== null) return null;
    const own = trail.slice(0, length).filter(({ key }) => key === first.key);
    const events = [...own, last].flatMap((step) => step.events);
    return blaming('the claim indivisible', () => this.claim.test(events)) ? firing : null;
  }

  private lastFiringOf({ key }: Transition): Firing | null {
    const { engine } = this;
    for (const slot of engine.layout.owner(key).slots) {
      const entry = slot.entryIn(engine.row.values);
      const index = entry.rules.findIndex(({ name }) => name === this.claim.to);
      if (index >= 0) return engine.firing(slot, entry, index);
    }
    return null;
  }

  private aboutToStart(): number {
    const { layout, row } = this.engine;
    const starts = ({ name }: { readonly name: string }): boolean => name === this.claim.from;
    return layout.subjects.filter((slot) => slot.entryIn(row.values).rules.some(starts)).length;
  }
}
