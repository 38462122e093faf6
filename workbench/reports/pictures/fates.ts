import { edgesBy, type StateSpace } from '../../../explorer/graph/state-space.js';
import { livelock, type Outcome } from '../../../explorer/stepping.js';

export interface Fates {
  /** For each state, the only outcome that can still come; `null` while there are several. */
  readonly decided: ReadonlyMap<number, Outcome | null>;
  /** The states by which an execution enters a livelock. */
  readonly traps: readonly number[];
}

export function fatesOf({ size, moves, ends }: StateSpace): Fates {
  const incoming = edgesBy('to', size, moves);
  const decided = new Map<number, Outcome | null>();
  function spreadBackFrom(sources: Iterable<readonly [number, Outcome | null]>): void {
    const pending = [...sources];
    for (const [state, outcome] of pending) {
      const known = decided.get(state);
      if (known === null || (known !== undefined && known.text === outcome?.text)) continue;
      const fate = known === undefined ? outcome : null;
      decided.set(state, fate);
      for (const { from } of incoming[state] ?? []) pending.push([from, fate]);
    }
  }
  spreadBackFrom(ends);
  const endless = [...incoming.keys()].filter((state) => !decided.has(state));
  const traps = endless.filter(
    (state) => state === 0 || incoming[state]?.some(({ from }) => decided.has(from)),
  );
  spreadBackFrom(endless.map((state) => [state, livelock]));
  return { decided, traps };
}
