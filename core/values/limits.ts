import { LimitReached } from '../errors.js';
import { makeRoom } from '../polling.js';

export const MAX_ELEMENTS = 20_000_000;
export const MAX_STRING_LENGTH = 100_000_000;

/** Call it before building a collection of `count` elements. */
export function checkCollectionSize(count: number, who: string): void {
  if (count > MAX_ELEMENTS) {
    throw new LimitReached(
      `${who} would build a collection of more than ${MAX_ELEMENTS / 1e6} million elements`,
    );
  }
}

/** What an element takes of a vector, with its share of the nodes. */
export const BYTES_PER_SLOT = 11;

/** Call it before filling an array of `count` values, of which a vector is then made. */
export function reserveVector(count: number, who: string): void {
  checkCollectionSize(count, who);
  makeRoom(count * (8 + BYTES_PER_SLOT));
}

/** Call it before building a string of `length` UTF-16 units. */
export function checkStringLength(length: number, who: string): void {
  if (length > MAX_STRING_LENGTH) {
    throw new LimitReached(
      `${who} would build a string of more than ${MAX_STRING_LENGTH / 1e6} million characters`,
    );
  }
}
