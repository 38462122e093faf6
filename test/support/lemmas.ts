import { Draft } from '../../core/calculus/draft.js';
import { Name } from '../../core/calculus/name.js';

const emptyStore = { get: () => undefined, keys: () => [], firstFree: () => 0 };

function afterDeath(lemma, state, dead) {
  let next = state;
  for (const table of lemma.tables) {
    for (const key of state.keys(table)) {
      const cell = state.get(table, key);
      if (key === dead && table.isCollectable?.(cell)) next = next.remove(table, key);
      else if (table.forget !== undefined) next = next.set(table, key, table.forget(cell, dead));
    }
  }
  return next.compacted();
}

/** Runs a lemma on a log of events and of handles that die. Every helper means `helper`, if given. */
export function lemmaHolds(lemma, main, log, status, helper = undefined) {
  let state = new Draft(
    { main, helpers: { size: 1, has: () => helper !== undefined, get: () => helper } },
    emptyStore,
  );
  for (const entry of log) {
    if (entry instanceof Name) state = afterDeath(lemma, state, entry);
    else if (lemma.watches[entry.type]) state = lemma.follow(state, entry);
    if (state === undefined) return false;
  }
  return lemma.acceptsEnd?.(state, status) ?? true;
}
