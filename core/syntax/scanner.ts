import { refuse } from './refusal.js';
import type { Position, Source } from './source.js';

export interface Token {
  /** A `prefix`, such as `@`, acts on what follows. A `word` is whatever is no other kind, so it may be no legal form. */
  readonly kind: 'open' | 'close' | 'prefix' | 'string' | 'comment' | 'word';
  readonly text: string;
  readonly position: Position;
}

// \s has every Unicode space and the byte-order mark. The rest are invisible, or end old DOS files.
// biome-ignore lint/suspicious/noControlCharactersInRegex: Ctrl-Z is meant
const blank = /[\s,\x1a\x85\xad\u200b-\u200f\u2060]*/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: Ctrl-Z is meant
const restOfWord = /[^\s,\x1a\x85\u200b()[\]{}";@^`~\\]*/y;
const prefix = /(~@|#\?@?|#[_^']|#inst\b|#uuid\b|[@'`~^])?/y;
const restOfLine = /[^\n]*/y;

/** Cuts a text into tokens. */
export class Scanner {
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private nextLineEnd: number;
  /** The first string that seems to end in a curly quote. It is to blame if the last one never ends. */
  private curlyClosedString: Position | null = null;

  constructor(private readonly source: Source) {
    this.nextLineEnd = this.endOf(restOfLine, 0);
  }

  /** `null` at the end of the text. */
  next(): Token | null {
    const { text } = this.source;
    this.moveTo(this.endOf(blank, this.offset));
    const start = this.offset;
    if (start >= text.length) return null;
    const first = text.charAt(start);
    const pair = first === '#' ? text.slice(start, start + 2) : '';
    if (first === '(' || first === '[' || first === '{') return this.take('open', start + 1);
    if (first === ')' || first === ']' || first === '}') return this.take('close', start + 1);
    if (first === ';' || pair === '#!') return this.take('comment', this.nextLineEnd);
    if (first === '"') return this.take('string', this.endOfString(start));
    if (text.startsWith('```', start) || text.startsWith('~~~', start)) return this.take('word', start + 3);
    const prefixEnd = this.endOf(prefix, start);
    if (prefixEnd > start) return this.take('prefix', prefixEnd);
    if (pair === '#(' || pair === '#{') return this.take('open', start + 2);
    if (pair === '#"') return this.take('word', this.endOfString(start + 1));
    if (pair === '#\\') return this.take('word', start + 2);
    // The character of a literal such as \( may be one that ends a word.
    const afterFirst = Math.min(first === '\\' ? start + 2 : start + 1, this.nextLineEnd);
    return this.take('word', this.endOf(restOfWord, afterFirst));
  }

  private endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    pattern.test(this.source.text);
    return pattern.lastIndex;
  }

  private endOfString(quote: number): number {
    const { text } = this.source;
    const opening = this.positionUpTo(this.offset + 1);
    let curlyDepth = 0;
    for (let index = quote + 1; index < text.length; index++) {
      if (text[index] === '"') return index + 1;
      if (text[index] === '\\') index++;
      if (text[index] === '“') curlyDepth++;
      if (text[index] === '”' && --curlyDepth < 0) this.curlyClosedString ??= opening;
    }
    if (this.curlyClosedString === null) refuse('This string is never closed.', opening);
    return refuse(
      'A curly quote (”) does not close this string. Use a straight one (").',
      this.curlyClosedString,
    );
  }

  private positionUpTo(end: number): Position {
    const { source, line, offset } = this;
    return { source, line, column: offset - this.lineStart + 1, start: offset, end };
  }

  private take(kind: Token['kind'], end: number): Token {
    const token = { kind, text: this.source.text.slice(this.offset, end), position: this.positionUpTo(end) };
    this.moveTo(end);
    return token;
  }

  private moveTo(offset: number): void {
    while (this.nextLineEnd < offset) {
      this.line++;
      this.lineStart = this.nextLineEnd + 1;
      this.nextLineEnd = this.endOf(restOfLine, this.lineStart);
    }
    this.offset = offset;
  }
}

/** The position of `length` units at `index` within a token. */
export function positionWithin({ text, position }: Token, index: number, length: number): Position {
  const lines = text.slice(0, index).split('\n');
  const firstColumn = lines.length === 1 ? position.column : 1;
  return {
    source: position.source,
    line: position.line + lines.length - 1,
    column: firstColumn + (lines.at(-1)?.length ?? 0),
    start: position.start + index,
    end: position.start + index + length,
  };
}
