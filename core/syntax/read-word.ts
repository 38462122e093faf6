import { Keyword } from '../values/keyword.js';
import type { Form } from './form.js';
import { excerpt, refuse } from './refusal.js';
import { positionWithin, type Token } from './scanner.js';
import type { Position } from './source.js';

const escapes: Readonly<Record<string, string>> = {
  n: '\n',
  t: '\t',
  r: '\r',
  b: '\b',
  f: '\f',
  '"': '"',
  '\\': '\\',
};

const escapePattern = /\\(u[0-9a-fA-F]{4}|[0-3][0-7]{2}|[0-7]{1,2}|.)/gs;

export function readString(token: Token): string {
  return token.text.slice(1, -1).replace(escapePattern, (whole: string, code: string, index: number) => {
    if (/^u./.test(code)) return String.fromCharCode(Number.parseInt(code.slice(1), 16));
    if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
    return (
      escapes[code] ??
      refuse(
        'A string has no such escape. It has \\n, \\t, \\r, \\b, \\f, \\", \\\\ and \\u with four hexadecimal digits.',
        positionWithin(token, index + 1, whole.length),
      )
    );
  });
}

function inRadix(digits: string, radix: number): number {
  const areDigits = [...digits].every((digit) => Number.parseInt(digit, 36) < radix);
  return areDigits ? Number.parseInt(digits, radix) : Number.NaN;
}

/** `NaN` for what is no number. */
function magnitudeOf(text: string): number {
  if (/^0\d+N?$/.test(text)) return inRadix(text.replace('N', ''), 8);
  if (/^(\d+N|0[xX][\da-fA-F]+N?|\d+(\.\d*)?([eE][+-]?\d+)?M?)$/.test(text)) {
    return Number(text.replace(/[NM]$/, ''));
  }
  const [, radix, digits] = /^([1-9]\d?)[rR]([\da-zA-Z]+)$/.exec(text) ?? [];
  return digits === undefined ? Number.NaN : inRadix(digits, Number(radix));
}

/** `text` starts with a digit, after an optional sign. */
function readNumber(text: string, { position }: Token): number {
  const magnitude = magnitudeOf(text.replace(/^[+-]/, ''));
  if (Number.isNaN(magnitude)) {
    const advice = /^[+-]?0\d+$/.test(text)
      ? 'a leading 0 makes it octal'
      : 'nor can a name start with a digit';
    refuse(`${excerpt(text)} is not a number; ${advice}.`, position);
  }
  if (magnitude === Infinity) refuse(`${excerpt(text)} is too large: numbers are finite doubles.`, position);
  return text.startsWith('-') && magnitude !== 0 ? -magnitude : magnitude;
}

type Reasons = readonly (readonly [RegExp, string])[];

/** Words and prefixes of Clojure that can be read, so that the rest of the program is looked at too. */
const unsupportedSyntax: Reasons = [
  [/^`$/, 'Syntax quoting (`) is not supported: the language has no macros. Write a function.'],
  [/^~@?$/, 'Unquoting (~) is not supported: the language has no macros. Write a function.'],
  [/^#?\\/, 'Character literals are not supported. Write a string of one character, such as "a".'],
  [/^#"/, 'Regular-expression literals (#"…") are not supported. Compare strings with =.'],
  [/^#'/, "Var quoting (#') is not supported. Write the name alone."],
  [/^#\?/, 'Reader conditionals (#?) are not supported. Write the :clj branch alone.'],
  [/^#(inst|uuid)$/, 'Tagged literals (such as #inst) are not supported. Write a number or a string.'],
  [/^##/, '##Inf, ##-Inf and ##NaN are not supported: numbers are finite. Write a large one, or nil.'],
  [/^::/, 'A keyword has no namespace here. Write it with one colon.'],
];

/** The form that stands for a word, or for a prefix with its form, that the language leaves out. */
export function readUnsupported(text: string, position: Position): Form | undefined {
  const message = /^[+-]?\d+\/\d+$/.test(text)
    ? `Ratio literals are not supported. Write (/ ${excerpt(text.replace('/', ' '))}).`
    : unsupportedSyntax.find(([pattern]) => pattern.test(text))?.[1];
  return message === undefined ? undefined : { kind: 'unsupported', message, position };
}

/** The first pattern that fits a word says why it is refused. */
const refusedWords: Reasons = [
  [
    /^(```|~~~)/,
    'This is a Markdown fence, which is no part of a program. Keep only the lines between the two fences.',
  ],
  [/^#(t|true)$/, '#t is Racket. Write true.'],
  [/^#(f|false)$/, '#f is Racket. Write false.'],
  [/^#\|/, 'Block comments (#| |#) are Racket. Write ; before a line or #_ before a form.'],
  [/^#:/, 'Namespaced maps and Racket keywords (#:) are not supported. A keyword is written :name.'],
  [/^#lang/i, '#lang needs a space before the name of the calculus, as in #lang chocola.'],
  [/^#[a-zA-Z]/, 'Tagged literals are not supported, and handles have no literal.'],
  [/^#/, '# must start #(…), #{…}, #_ or #lang. A comment starts with a semicolon.'],
  [/^:$/, 'A keyword needs a name right after its colon.'],
];

const refusedCharacters: readonly (readonly [RegExp, string, string])[] = [
  [/[“”„‟‘’‚‛]/, 'a curly quote', 'Use a straight quote (") around a string.'],
  [/\u2013/, 'an en dash', 'Use the ASCII hyphen (-).'],
  [/\u2014/, 'an em dash', 'Use the ASCII hyphen (-).'],
  [/\u2212/, 'a Unicode minus sign', 'Use the ASCII hyphen (-).'],
  [/[\u2010-\u2012]/, 'a typographic hyphen', 'Use the ASCII hyphen (-).'],
  [/\u2217/, 'a Unicode asterisk', 'Use the ASCII one (*).'],
  [/[\p{Cc}\u202a-\u202e\u2066-\u2069]/u, 'a control character', 'Remove it.'],
  [/\ufffd/, 'the mark of a character lost in a change of encoding', 'Type the character again.'],
];

/** The word without invisible characters. Refuses those that only look like syntax. */
function visibleText(token: Token): string {
  if (!/[^!-~]/.test(token.text)) return token.text;
  for (const [pattern, description, advice] of refusedCharacters) {
    const index = token.text.search(pattern);
    if (index < 0) continue;
    const code = token.text.charCodeAt(index).toString(16).toUpperCase().padStart(4, '0');
    refuse(`This is ${description} (U+${code}). ${advice}`, positionWithin(token, index, 1));
  }
  return token.text.replace(/[\xad\u200c-\u200f\u2060]/g, '');
}

/** A number, keyword, name, boolean or `nil`. */
export function readWord(token: Token): Form {
  const { position } = token;
  const text = visibleText(token);
  const unsupported = /^[\\#:\d+-]/.test(text) ? readUnsupported(text, position) : undefined;
  if (unsupported !== undefined) return unsupported;
  if (/^[`~#:]/.test(text)) {
    const refused = refusedWords.find(([pattern]) => pattern.test(text));
    if (refused !== undefined) refuse(refused[1], position);
    return { kind: 'literal', value: Keyword.of(text.slice(1)), position };
  }
  if (/^[+-]?\d/.test(text)) return { kind: 'literal', value: readNumber(text, token), position };
  if (/^[+-]?\.\d/.test(text)) refuse(`Write ${excerpt(text.replace('.', '0.'))}, with its zero.`, position);
  if (text === 'nil') return { kind: 'literal', value: null, position };
  if (text === 'true' || text === 'false') return { kind: 'literal', value: text === 'true', position };
  return { kind: 'symbol', name: text, position };
}
