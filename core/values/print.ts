import { LimitReached } from '../errors.js';
import { pollSometimes } from '../polling.js';
import { Shape } from '../structure/composite.js';
import { Cursor } from './cursor.js';
import { Fn } from './functions.js';
import { Handle } from './handle.js';
import { Keyword } from './keyword.js';
import { checkStringLength, MAX_ELEMENTS, MAX_STRING_LENGTH } from './limits.js';
import { meter } from './meter.js';
import type { Value } from './value.js';

export interface PrintOptions {
  /** The text of a handle that has no contents; `#kind` by default. */
  readonly handle?: (handle: Handle) => string;
  /** What to print in place of a handle, if anything. */
  readonly contents?: (handle: Handle) => Value | undefined;
  /** A longer text is cut to this length, with `…` as its last character. */
  readonly maxLength?: number;
}

const BRACKETS = {
  [Shape.vector]: { open: '[', close: ']', name: 'vector' },
  [Shape.map]: { open: '{', close: '}', name: 'map' },
  [Shape.set]: { open: '#{', close: '}', name: 'set' },
} as const;

const ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  '\\': '\\\\',
  '\n': '\\n',
  '\t': '\\t',
  '\r': '\\r',
  '\f': '\\f',
  '\b': '\\b',
};

const PIECES_PER_CHUNK = 4096;
const QUOTING_CHUNK = 65_536;
const DESCRIPTION_LENGTH = 40;

class Printer {
  /** The collections and handles whose insides are being printed, outermost first. */
  private readonly open: (Cursor | Handle)[] = [];
  private readonly openHandles = new Set<Handle>();
  private readonly maxLength: number;
  // Pieces are joined in chunks, because millions of separate ones take far more memory than their text.
  private pieces: string[] = [];
  private text = '';
  private length = 0;

  constructor(private readonly options: PrintOptions) {
    this.maxLength = options.maxLength ?? Infinity;
  }

  print(root: Value): string {
    let steps = 0;
    let value: Value | undefined = root;
    while (value !== undefined && this.length <= this.maxLength) {
      if (++steps > MAX_ELEMENTS) throw tooLarge(`${MAX_ELEMENTS / 1e6} million elements`);
      pollSometimes();
      const contents = this.begin(value);
      value = contents === undefined ? this.advance() : contents;
    }
    meter.work += steps + (this.length >> 4);
    const text = this.text + this.pieces.join('');
    return text.length > this.maxLength ? shorten(text, this.maxLength) : text;
  }

  /** Writes an atom or an opening bracket, or gives the contents that stand for a handle. */
  private begin(value: Value): Value | undefined {
    if (value instanceof Handle) return this.beginHandle(value);
    if (typeof value === 'string') this.writeQuoted(value);
    else if (value === null) this.write('nil');
    else if (typeof value !== 'object') this.write(String(value));
    else if (value instanceof Keyword) this.write(`:${value.name}`);
    else if (value instanceof Fn) this.write('#fn');
    else {
      this.write(BRACKETS[value.shape].open);
      this.open.push(new Cursor(value));
    }
    return undefined;
  }

  private beginHandle(handle: Handle): Value | undefined {
    if (this.openHandles.has(handle)) {
      this.write('#cycle');
      return undefined;
    }
    const contents = this.options.contents?.(handle);
    if (contents === undefined) {
      this.write(this.options.handle?.(handle) ?? `#${handle.kind}`);
    } else {
      this.openHandles.add(handle);
      this.open.push(handle);
    }
    return contents;
  }

  /** Closes whatever is complete, and gives the next element after writing its separator. */
  private advance(): Value | undefined {
    for (let top = this.open.at(-1); top !== undefined; top = this.open.at(-1)) {
      if (top instanceof Cursor) {
        const { position, collection } = top;
        const element = top.next();
        if (element !== undefined) {
          const startsEntry = collection.shape === Shape.map && position % 2 === 0;
          if (position > 0) this.write(startsEntry ? ', ' : ' ');
          return element;
        }
        this.write(BRACKETS[collection.shape].close);
      } else {
        this.openHandles.delete(top);
      }
      this.open.pop();
    }
    return undefined;
  }

  private writeQuoted(text: string): void {
    this.write('"');
    for (let start = 0; start < text.length && this.length <= this.maxLength; start += QUOTING_CHUNK) {
      const chunk = text.slice(start, start + QUOTING_CHUNK);
      this.write(chunk.replace(/["\\\n\t\r\f\b]/g, (character) => ESCAPES[character] ?? character));
    }
    this.write('"');
  }

  private write(piece: string): void {
    this.length += piece.length;
    if (this.length > MAX_STRING_LENGTH) throw tooLarge(`${MAX_STRING_LENGTH / 1e6} million characters`);
    if (this.pieces.push(piece) === PIECES_PER_CHUNK) {
      this.text += this.pieces.join('');
      this.pieces = [];
    }
  }
}

function tooLarge(amount: string): LimitReached {
  return new LimitReached(`a value is too large to print: it has more than ${amount}`);
}

function shorten(text: string, maxLength: number): string {
  const kept = text.slice(0, Math.max(0, maxLength - 1));
  const halfOfSurrogatePair = /[\ud800-\udbff]$/;
  return `${kept.replace(halfOfSurrogatePair, '')}…`;
}

/** The text that Clojure's `pr` gives. */
export function printValue(value: Value, options: PrintOptions = {}): string {
  return new Printer(options).print(value);
}

/** The text that `println` gives, and `str` too for all but `nil`: a top-level string has no quotes. */
export function displayValue(value: Value): string {
  if (typeof value === 'string') return value;
  return typeof value === 'number' ? String(value) : printValue(value);
}

/** The line that `(println …args)` appends to the output. */
export function printedLine(args: readonly Value[]): string {
  let length = 0;
  const texts = args.map((value) => {
    const text = displayValue(value);
    length += text.length + 1;
    checkStringLength(length, 'println');
    return text;
  });
  return texts.join(' ');
}

/** A short phrase for an error message: `nil`, `the keyword :a`, `a function`. */
export function describeValue(value: Value): string {
  if (value instanceof Fn) return 'a function';
  if (value instanceof Handle) return describeHandleKind(value.kind);
  const text = printValue(value, { maxLength: DESCRIPTION_LENGTH });
  if (value === null || typeof value === 'boolean') return text;
  if (typeof value !== 'object') return `the ${typeof value} ${text}`;
  return `the ${value instanceof Keyword ? 'keyword' : BRACKETS[value.shape].name} ${text}`;
}

/** `a ref`, `an actor`, `an lvar`. */
export function describeHandleKind(kind: string): string {
  const soundsLikeVowel = /^([aeiou]|lv)/i.test(kind);
  return `${soundsLikeVowel ? 'an' : 'a'} ${kind}`;
}
