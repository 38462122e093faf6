import { refuse } from './bad-input.js';

/** The edits that turn one text into the other; swapping two neighbours counts as one. */
function editDistance(left: string, right: string): number {
  let beforePrevious: number[] = [];
  let previous = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (let row = 1; row <= left.length; row++) {
    const current = [row];
    for (let column = 1; column <= right.length; column++) {
      const replacement = left[row - 1] === right[column - 1] ? 0 : 1;
      const isSwap = left[row - 1] === right[column - 2] && left[row - 2] === right[column - 1];
      current[column] = Math.min(
        (previous[column] ?? Infinity) + 1,
        (current[column - 1] ?? Infinity) + 1,
        (previous[column - 1] ?? Infinity) + replacement,
        isSwap ? (beforePrevious[column - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    beforePrevious = previous;
    previous = current;
  }
  return previous[right.length] ?? Infinity;
}

const longestComparedName = 100;
const shortestAbbreviation = 4;

/** Lower is nearer; `Infinity` is too far to suggest. Any misspelling ranks before an abbreviation. */
function remoteness(name: string, candidate: string): number {
  const allowedEdits = Math.min(3, Math.floor(Math.max(name.length, candidate.length) / 3));
  if (Math.abs(name.length - candidate.length) <= allowedEdits) {
    const distance = editDistance(name, candidate);
    if (distance <= allowedEdits) return distance;
  }
  const isAbbreviation = name.length >= shortestAbbreviation && candidate.startsWith(name);
  return isAbbreviation ? candidate.length : Infinity;
}

/** The candidate that `name` most likely misspells or abbreviates. Of equally near ones, the first. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > longestComparedName) return undefined;
  let best: string | undefined;
  let bestRemoteness = Infinity;
  for (const candidate of candidates) {
    const candidateRemoteness = remoteness(name.toLowerCase(), candidate.toLowerCase());
    if (candidateRemoteness < bestRemoteness) {
      best = candidate;
      bestRemoteness = candidateRemoteness;
    }
  }
  return best;
}

/** A sentence to append to a message, with its leading space, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const suggestion = nearest(name, candidates);
  if (suggestion === undefined) return '';
  return suggestion.endsWith('?') ? ` Did you mean "${suggestion}"?` : ` Did you mean ${suggestion}?`;
}

/** A misspelt field would otherwise be ignored, and rules that are left as they were break no property. */
export function refuseUnknownFields(given: unknown, known: readonly string[], taker: string): void {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    refuse(`${taker} takes an object with some of the fields ${known.join(', ')}.`);
  }
  for (const field of Object.keys(given).filter((key) => !known.includes(key))) {
    refuse(`${taker} has no field ${field}.${didYouMean(field, known)} It has ${known.join(', ')}.`);
  }
}
