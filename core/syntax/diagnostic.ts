import { getOrElse } from 'fp-ts/lib/Either.js';
import { eastAsianWidth } from 'get-east-asian-width';
import type { InputError } from '../errors.js';
import { catchRefusal } from './refusal.js';
import { Scanner } from './scanner.js';
import type { Position } from './source.js';

// Control characters, halves of surrogate pairs, line separators, and what reorders the text around it.
const unprintable = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** For text inside a string literal: writes as `\uXXXX` what a file or a terminal could not carry. */
export function escapeUnprintable(text: string): string {
  return text.replace(
    unprintable,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** For text on a screen: puts U+FFFD in the place of each such character. */
export function maskUnprintable(text: string): string {
  return text.replace(unprintable, '\ufffd');
}

// A line is clipped to this many UTF-16 units.
const longestLine = 110;
const shownBeforeCaret = 60;
const tabWidth = 4;
const margin = '  ';

function displayWidth(text: string): number {
  let width = 0;
  for (const character of text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, '')) {
    width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

/** `text` as it is shown from the start of a line, with spaces for its tabs. */
function displayed(text: string): string {
  const cells = text.replaceAll('\xad', '').split('\t').map(maskUnprintable);
  return cells.reduce((line, cell) => line + ' '.repeat(tabWidth - (displayWidth(line) % tabWidth)) + cell);
}

/** A part of `text`, with `…` for what is left out, and no character cut in half. */
function clipped(text: string, start: number, end: number): string {
  let part = text.slice(start, end);
  if (start > 0) part = `…${part.replace(/^\p{Cs}/u, '')}`;
  return end < text.length ? `${part.replace(/\p{Cs}$/u, '')}…` : part;
}

function lineWithCaret({ source, start, column }: Position): string {
  const index = column - 1;
  const lineEnd = source.text.indexOf('\n', start);
  const line = source.text.slice(start - index, lineEnd < 0 ? undefined : lineEnd);
  const from = Math.max(0, Math.min(index - shownBeforeCaret, line.length - longestLine));
  const shown = displayed(clipped(line, from, from + longestLine));
  const before = displayed(clipped(line.slice(0, index), from, index));
  return `${margin}${shown.trimEnd()}\n${margin}${' '.repeat(displayWidth(before))}^`;
}

function formatOne({ message, position }: InputError): string {
  const safeMessage = message.split('\n').map(maskUnprintable).join('\n');
  if (position === undefined) return safeMessage;
  const { source, line, column } = position;
  return `${maskUnprintable(source.name)}:${line}:${column}: ${safeMessage}\n${lineWithCaret(position)}`;
}

/** `FILE:LINE:COLUMN: message` over the source line and a caret, or the message alone. No final line end. */
export function formatDiagnostic(problem: InputError): string {
  return [problem, ...(problem.others ?? [])].map(formatOne).join('\n');
}

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

function joinTokens(text: string, maxLength: number): string {
  const scanner = new Scanner({ name: '', text });
  let joined = '';
  let closers = '';
  let shortened = '…';
  let previousEnd = 0;
  for (let token = scanner.next(); token !== null; token = scanner.next()) {
    if (token.kind === 'comment') continue;
    const gap = text.slice(previousEnd, token.position.start);
    if (gap !== '' && token.kind !== 'close') joined += gap.startsWith(',') ? ', ' : ' ';
    joined += token.text;
    previousEnd = token.position.end;
    if (joined.length > maxLength) return shortened;
    if (token.kind === 'open') closers = CLOSERS[token.text.slice(-1)] + closers;
    if (token.kind === 'close') closers = closers.slice(1);
    const cutHere = `${joined} …${closers}`;
    if (token.kind !== 'open' && token.kind !== 'prefix' && cutHere.length <= maxLength) shortened = cutHere;
  }
  return joined;
}

/** The form at `position` on one line, without comments. A long one ends in `…` and its closing brackets. */
export function sourceExcerpt({ source, start, end }: Position, maxLength = 60): string {
  const tokens = catchRefusal(() => joinTokens(source.text.slice(start, end), maxLength));
  return maskUnprintable(getOrElse(() => '…')(tokens).replace(/[\n\t]/g, ' '));
}
