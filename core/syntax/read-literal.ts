import { excerpt, refuse } from './refusal.js';
import { positionWithin, type Token } from './scanner.js';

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
export function readNumber(text: string, { position }: Token): number {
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
