import { type Either, isLeft, right } from 'fp-ts/lib/Either.js';
import { certain, type InputError } from '../errors.js';
import { didYouMean } from '../suggest.js';
import { printValue } from '../values/print.js';
import { escapeUnprintable } from './diagnostic.js';
import { catchRefusal, excerpt, refuse } from './refusal.js';
import { positionWithin, Scanner, type Token } from './scanner.js';
import { type Position, type Source, sourceOf } from './source.js';

interface Line {
  /** `null` once the line is removed. */
  text: string | null;
  readonly end: string;
  readonly added: string[];
}

/** Edits a text by the numbers that its lines had at first. Each line keeps its own line end. */
class LineEditor {
  /** Line 0 stands for the place before the first line. */
  private readonly lines: Line[];
  private readonly usualEnd: string;
  private readonly mark: string;

  constructor(text: string) {
    this.mark = text.startsWith('\ufeff') ? '\ufeff' : '';
    this.usualEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
    this.lines = [{ text: null, end: '', added: [] }];
    for (const [whole, content = '', end = ''] of text
      .slice(this.mark.length)
      .matchAll(/([^\r\n]*)(\r\n?|\n|$)/g)) {
      if (whole !== '') this.lines.push({ text: content, end, added: [] });
    }
  }

  get lastLine(): number {
    return this.lines.length - 1;
  }

  remove(number: number): void {
    certain(this.lines[number]).text = null;
  }

  /** Replaces the first occurrence of a word in a line. */
  replaceWord(number: number, word: string, replacement: string): void {
    const line = certain(this.lines[number]);
    line.text = line.text?.replace(word, replacement) ?? null;
  }

  /** Goes below what was added there before. */
  addAfter(number: number, text: string): void {
    certain(this.lines[number]).added.push(text);
  }

  toString(): string {
    const pieces = this.lines.map(({ text, end, added }) => {
      const newEnd = end || this.usualEnd;
      const kept = text === null ? '' : text + (added.length > 0 ? newEnd : end);
      return kept + added.map((line) => line + newEnd).join('');
    });
    return this.mark + pieces.join('');
  }
}

const stringOrBlanks = /("[^"\\]*(?:\\.[^"\\]*)*"?)|[\s\p{Cc}\u200b]+/gsu;

/** Trims a line, and turns each run of blanks of any kind, outside strings, into one space. */
function withPlainSpaces(text: string): string {
  return text.replace(stringOrBlanks, (_, string: string | undefined) => string ?? ' ').trim();
}

/** Undoes `escapeUnprintable`: an outcome's text form has no `\u` escapes. */
function withoutUnicodeEscapes(text: string): string {
  return text.replace(/\\(?:u([0-9a-fA-F]{4})|.)/gs, (whole: string, code: string | undefined) =>
    code === undefined ? whole : printValue(String.fromCharCode(Number.parseInt(code, 16))).slice(1, -1),
  );
}

/** The text form of an outcome, or the name of a variant or a property. */
export interface Expected {
  readonly text: string;
  readonly position: Position;
}

/** What a program must do under one choice of rules. */
export interface Section {
  /** Empty for the default rules. */
  readonly variants: readonly Expected[];
  /** The exact set, unless it is empty. */
  readonly outcomes: readonly Expected[];
  readonly holds: readonly Expected[];
  readonly fails: readonly Expected[];
}

const marker = ';;>';
const directives = ['outcome', 'holds', 'fails', 'variant'];
const lineParts = /^(;;>\s*)(\S*)(\s*)(.*)$/s;

/** A part of an expectation line, `offset` units into it. */
function partOf(line: Token, offset: number, written: string): Expected {
  const start = offset + written.length - written.trimStart().length;
  return { text: withPlainSpaces(written), position: positionWithin(line, start, written.trim().length) };
}

function checkIsName({ text, position }: Expected, advice: string): void {
  if (!/^[^\s,;]+$/.test(text)) refuse(advice, position);
}

function readVariants(line: Token, argument: Expected): Expected[] {
  const offset = argument.position.start - line.position.start;
  return Array.from(line.text.slice(offset).matchAll(/(^|,)([^,]*)/g), (match) => {
    const [, comma = '', written = ''] = match;
    const variant = partOf(line, offset + match.index + comma.length, written);
    checkIsName(variant, 'variant takes names with commas between them, as in ;;> variant a,b.');
    return variant;
  });
}

class SectionBuilder {
  readonly section;
  private readonly verdicts = new Map<string, 'holds' | 'fails'>();

  constructor(variants: readonly Expected[]) {
    const none = (): Expected[] => [];
    this.section = { variants, outcomes: none(), holds: none(), fails: none() };
  }

  addOutcome({ text, position }: Expected): void {
    if (text === '') refuse('outcome needs the text of an outcome, as in ;;> outcome [0 1].', position);
    this.section.outcomes.push({ text: withoutUnicodeEscapes(text), position });
  }

  addVerdict(verdict: 'holds' | 'fails', property: Expected): void {
    checkIsName(property, `${verdict} takes the name of one property, as in ;;> ${verdict} determinacy.`);
    if ((this.verdicts.get(property.text) ?? verdict) !== verdict) {
      refuse(
        `This section says both that ${excerpt(property.text)} holds and that it fails.`,
        property.position,
      );
    }
    this.verdicts.set(property.text, verdict);
    this.section[verdict].push(property);
  }
}

/** The comments that are expectations. A line inside a string is none. */
function* expectationLines(source: Source): Generator<Token> {
  const scanner = new Scanner(source);
  let previousEnd: number | null = null;
  for (let token = scanner.next(); token !== null; token = scanner.next()) {
    const { kind, text, position } = token;
    const startsLine = previousEnd === null || previousEnd <= position.start - position.column;
    previousEnd = position.end;
    if (kind !== 'comment' || !text.startsWith(marker)) continue;
    if (startsLine) yield token;
    // Passing over it would drop a check that the author counts on.
    else if (directives.includes(lineParts.exec(text)?.[2] ?? '')) {
      refuse('An expectation needs a line of its own.', position);
    }
  }
}

/** The sections in the order written. The first is always that of the default rules; any may be empty. */
export function readExpectations(source: Source): Either<InputError, readonly Section[]> {
  return catchRefusal(() => {
    let current = new SectionBuilder([]);
    const sections: Section[] = [current.section];
    for (const line of expectationLines(source)) {
      const [, lead = '', directive = '', gap = '', rest = ''] = lineParts.exec(line.text) ?? [];
      const argument = partOf(line, lead.length + directive.length + gap.length, rest);
      if (directive === 'variant') {
        current = new SectionBuilder(readVariants(line, argument));
        sections.push(current.section);
      } else if (directive === 'outcome') {
        current.addOutcome(argument);
      } else if (directive === 'holds' || directive === 'fails') {
        current.addVerdict(directive, argument);
      } else {
        refuse(
          `After ${marker} comes outcome, holds, fails or variant.${didYouMean(directive, directives)}`,
          positionWithin(line, lead.length, directive.length),
        );
      }
    }
    return sections;
  });
}

/** All that a section is to say. */
export type SectionUpdate = { readonly [Part in keyof Section]: readonly string[] };

const opposites = [
  ['holds', 'fails'],
  ['fails', 'holds'],
] as const;

function textsOf(items: readonly Expected[]): string[] {
  return items.map(({ text }) => text);
}

function lastLineOf(items: readonly Expected[], otherwise: number): number {
  return items.reduce((last, { position }) => Math.max(last, position.line), 0) || otherwise;
}

function addLines(editor: LineEditor, after: number, directive: string, texts: Iterable<string>): void {
  for (const text of texts) editor.addAfter(after, `${marker} ${directive} ${escapeUnprintable(text)}`);
}

/** `emptyPlace` is the line after which the section would stand if it has no line yet. */
function updateSection(
  editor: LineEditor,
  section: Section,
  update: SectionUpdate,
  emptyPlace: number,
): void {
  const { variants, outcomes, holds, fails } = section;
  // What is wanted and has no line yet.
  const missing = {
    outcomes: new Set(update.outcomes),
    holds: new Set(update.holds),
    fails: new Set(update.fails),
  };
  for (const { text, position } of outcomes) {
    if (!missing.outcomes.delete(text)) editor.remove(position.line);
  }
  for (const [verdict, opposite] of opposites) {
    for (const { text, position } of section[verdict]) {
      if (missing[opposite].delete(text)) editor.replaceWord(position.line, verdict, opposite);
      else if (!missing[verdict].delete(text)) editor.remove(position.line);
    }
  }
  const end = lastLineOf([...variants, ...outcomes, ...holds, ...fails], emptyPlace);
  const beforeVerdicts = [holds[0], fails[0]].map((first) =>
    first === undefined ? end : first.position.line - 1,
  );
  addLines(editor, lastLineOf(outcomes, Math.min(...beforeVerdicts)), 'outcome', missing.outcomes);
  addLines(editor, end, 'holds', missing.holds);
  addLines(editor, end, 'fails', missing.fails);
}

function variantsKey(variants: readonly string[]): string {
  return variants.toSorted().join(',');
}

/**
 * Makes a file's `;;>` lines say what `updates` say. Lines that are still right, sections with no update,
 * all other text and every line end stay as they are. Each update goes to the first section of its variants
 * that has had none, or else to a new section at the end. `name` is the file's, for errors.
 */
export function rewriteExpectations(
  text: string,
  name: string,
  updates: readonly SectionUpdate[],
): Either<InputError, string> {
  const sections = readExpectations(sourceOf(text, name));
  if (isLeft(sections)) return sections;
  const editor = new LineEditor(text);
  const firstVariantLine = sections.right[1]?.variants[0]?.position.line ?? editor.lastLine + 1;
  const pending = [...updates];
  for (const section of sections.right) {
    const key = variantsKey(textsOf(section.variants));
    const index = pending.findIndex(({ variants }) => variantsKey(variants) === key);
    const [update] = index < 0 ? [] : pending.splice(index, 1);
    if (update !== undefined) updateSection(editor, section, update, firstVariantLine - 1);
  }
  for (const update of pending) {
    if (update.variants.length === 0) throw new Error('the default rules have only one section');
    addLines(editor, editor.lastLine, 'variant', [update.variants.join(',')]);
    updateSection(editor, { variants: [], outcomes: [], holds: [], fails: [] }, update, editor.lastLine);
  }
  return right(editor.toString());
}
