/** The text of a program, with every line end already turned into `\n`. */
export interface Source {
  /** The file name that messages show. */
  readonly name: string;
  readonly text: string;
  /** Set for library code, whose positions are never shown to a user. */
  readonly isLibrary?: boolean;
}

/** Where a form stands. Lines and columns count from 1; `start` and `end` are offsets into the text. */
export interface Position {
  readonly source: Source;
  readonly line: number;
  readonly column: number;
  readonly start: number;
  readonly end: number;
}

/** Drops a byte-order mark and turns CRLF and CR into `\n`. */
export function sourceOf(text: string, name: string): Source {
  return { name, text: text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n') };
}

const maximumMegabytes = 4;

/** In bytes for a file, and in UTF-16 units for a text. */
export const maximumSourceSize = maximumMegabytes * 1024 * 1024;

/** How many brackets and `@`s may be open at once. */
export const maximumNesting = 500;

/** No path from the root of an `Expression` is longer, so a pass over one may recurse. */
export const maximumDepth = 1000;

export function tooLargeMessage(name: string): string {
  return `${name} is larger than ${maximumMegabytes} MB, the limit for a program.`;
}

export const tooDeepMessage =
  `This expands to more than ${maximumDepth} levels, which is the limit. Each clause of a cond, case, ` +
  'match, and, or, -> or for counts as a level or more. Move a part of it into a function.';
