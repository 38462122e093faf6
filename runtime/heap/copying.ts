import { Control } from './control.js';
import { backOff, words } from './memory.js';

// How the collector copies an object. The workers that wait for it help with a huge one, piece by piece.

/** From this many slots on, one call that copies them all is faster than a loop. */
const LONG = 32;

/** In words. */
const PIECE = 1 << 17;

/** Takes pieces of the copy that is under way, if there is one, until none is left. */
export function copyPieces(): void {
  for (;;) {
    const left = Atomics.load(words, Control.piecesUntaken);
    if (left === 0) return;
    if (Atomics.compareExchange(words, Control.piecesUntaken, left, left - 1) !== left) continue;
    // Read only now: no other copy can begin before this piece is done.
    const from = Atomics.load(words, Control.copyFrom);
    const to = Atomics.load(words, Control.copyTo);
    const start = (left - 1) * PIECE;
    const end = Math.min(start + PIECE, Atomics.load(words, Control.copyLength));
    words.copyWithin(to + start, from + start, from + end);
    Atomics.sub(words, Control.piecesUndone, 1);
  }
}

function copyTogether(from: number, to: number, length: number): void {
  const pieces = Math.ceil(length / PIECE);
  Atomics.store(words, Control.copyFrom, from);
  Atomics.store(words, Control.copyTo, to);
  Atomics.store(words, Control.copyLength, length);
  Atomics.store(words, Control.piecesUndone, pieces);
  Atomics.store(words, Control.piecesUntaken, pieces);
  Atomics.notify(words, Control.collections);
  copyPieces();
  for (let round = 0; Atomics.load(words, Control.piecesUndone) !== 0; round++) backOff(round);
}

export function copySlots(from: number, to: number, count: number): void {
  const end = 2 * (from + count);
  let target = 2 * to;
  if (count < LONG)
    for (let source = 2 * from; source < end; source++) words[target++] = words[source] as number;
  else if (count < PIECE) words.copyWithin(target, 2 * from, end);
  else copyTogether(2 * from, target, 2 * count);
}
