import { COARSE_MILLISECONDS, Control, Regime } from '../heap/control.js';
import { self, words } from '../heap/memory.js';

// The pool's governor says whether tasks are shared. It needs some time slices to judge, which a short
// run cannot spare, so at the opening the first worker looks at its own work.

const LOOK_MILLISECONDS = 0.4;
/** One look that finds few operations may have met a pause of V8's. */
const COARSE_LOOKS = 4;

const opening = { lookedAt: 0, operations: 0, coarseLooks: 0 };

export function forgetOpening(): void {
  Object.assign(opening, { lookedAt: 0, operations: 0, coarseLooks: 0 });
}

/** The worker to which all tasks have to go, if there is one. */
export function soloist(): number | null {
  const regime = words[Control.regime] as number;
  return regime < 0 ? null : regime;
}

export function isAnotherSolo(): boolean {
  return (soloist() ?? self.worker) !== self.worker;
}

function hasProvedCoarse(operations: number): boolean {
  const now = performance.now();
  const elapsed = now - opening.lookedAt;
  if (elapsed < LOOK_MILLISECONDS) return false;
  const isCoarse = (operations - opening.operations) * COARSE_MILLISECONDS <= LOOK_MILLISECONDS;
  opening.coarseLooks = isCoarse ? opening.coarseLooks + 1 : 0;
  opening.lookedAt = now;
  opening.operations = operations;
  return opening.coarseLooks >= COARSE_LOOKS;
}

/** `operations` is how many this worker has started. */
export function mayShare(operations: number): boolean {
  if (words[Control.regime] === Regime.opening && hasProvedCoarse(operations)) {
    Atomics.compareExchange(words, Control.regime, Regime.opening, Regime.sharing);
  }
  return words[Control.regime] === Regime.sharing;
}
