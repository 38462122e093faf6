/** A text of this length is shown whole. */
const LONGEST_WHOLE = 120;
/** About how much of the common text stays on each side of what differs. */
const CONTEXT = 12;
/** Texts are compared by chunks first, which V8 does far faster than by characters. */
const CHUNK = 256;

export const ELLIPSIS = '…';

function commonLength(most: number, isCommon: (from: number, to: number) => boolean): number {
  let length = 0;
  for (const stride of [CHUNK, 1]) {
    while (length + stride <= most && isCommon(length, length + stride)) length += stride;
  }
  return length;
}

/** Where the word that has `index` starts, or `index` if that is far off. */
function wordStart(text: string, index: number): number {
  const start = text.lastIndexOf(' ', index) + 1;
  return index - start > 2 * CONTEXT ? index : start;
}

function wordEnd(text: string, index: number): number {
  const space = text.indexOf(' ', index);
  const end = space < 0 ? text.length : space;
  return end - index > 2 * CONTEXT ? index : end;
}

/** The text from `start` up to `end`, without its middle if that is still long. */
function excerpt(text: string, start: number, end: number): string {
  const half = LONGEST_WHOLE / 2;
  const kept =
    end - start <= LONGEST_WHOLE
      ? [text.slice(start, end)]
      : [
          text.slice(start, wordEnd(text, start + half)),
          ELLIPSIS,
          text.slice(wordStart(text, end - half), end),
        ];
  return [...(start > 0 ? [ELLIPSIS] : []), ...kept, ...(end < text.length ? [ELLIPSIS] : [])].join(' ');
}

/** Two texts of a cell, of which long ones lose the start and the end that they share. */
export function differenceOf(before: string | null, after: string | null): [string | null, string | null] {
  if (Math.max(before?.length ?? 0, after?.length ?? 0) <= LONGEST_WHOLE) return [before, after];
  if (before === null || after === null) {
    return [before && excerpt(before, 0, before.length), after && excerpt(after, 0, after.length)];
  }
  const shorter = Math.min(before.length, after.length);
  const fromEnd = (text: string, from: number, to: number): string =>
    text.slice(text.length - to, text.length - from);
  const head = commonLength(shorter, (from, to) => before.slice(from, to) === after.slice(from, to));
  const tail = commonLength(
    shorter - head,
    (from, to) => fromEnd(before, from, to) === fromEnd(after, from, to),
  );
  const start = head <= CONTEXT ? 0 : wordStart(before, head - CONTEXT);
  const dropped = tail <= CONTEXT ? 0 : before.length - wordEnd(before, before.length - tail + CONTEXT);
  return [excerpt(before, start, before.length - dropped), excerpt(after, start, after.length - dropped)];
}
