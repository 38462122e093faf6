import { type Either, isLeft, left, right } from 'fp-ts/lib/Either.js';
import type { InputError } from '../errors.js';
import { maximumSourceSize, type Source, sourceOf, tooLargeMessage } from './source.js';

type UnicodeEncoding = 'utf-8' | 'utf-16le' | 'utf-16be';

export interface Decoded {
  readonly encoding: UnicodeEncoding | 'windows-1252';
  /** With its byte-order mark and its own line ends. */
  readonly text: string;
}

// Node 20's TextDecoder reads Windows-1252 as Latin-1, which differs from 0x80 to 0x9f.
const windowsBlock = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const windowsCharacters = Array.from(
  { length: 256 },
  (_, byte) => windowsBlock[byte - 0x80] ?? String.fromCharCode(byte),
);

function startsWith(bytes: Uint8Array, ...prefix: readonly number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

function markedEncoding(bytes: Uint8Array): UnicodeEncoding | null {
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return 'utf-8';
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  return startsWith(bytes, 0xfe, 0xff) ? 'utf-16be' : null;
}

/** Every program has much ASCII in it, and in UTF-16 every other byte of that is zero. */
function unmarkedUtf16(bytes: Uint8Array): UnicodeEncoding | null {
  if (!bytes.includes(0)) return null;
  let oddLead = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (bytes[index] === 0) oddLead += index % 2 === 1 ? 1 : -1;
  }
  if (Math.abs(oddLead) < bytes.length / 20) return null;
  return oddLead > 0 ? 'utf-16le' : 'utf-16be';
}

/** `null` when the bytes are not what their start or their zeros announce. */
function decode(bytes: Uint8Array): Decoded | null {
  const announced = markedEncoding(bytes) ?? unmarkedUtf16(bytes);
  const encoding = announced ?? 'utf-8';
  try {
    return { encoding, text: new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes) };
  } catch {
    if (announced !== null) return null;
    return { encoding: 'windows-1252', text: Array.from(bytes, (byte) => windowsCharacters[byte]).join('') };
  }
}

/** A stray control character is left to the reader, which can point at it. */
function isBinary(text: string): boolean {
  const controlCount = text.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  return text.includes('\0') || controlCount > 2 + text.length / 20;
}

/** UTF-8 with a stray byte would pass for Windows-1252, with every other accent silently misread. */
function findStrayByte(bytes: Uint8Array, name: string): InputError | null {
  const source = sourceOf(new TextDecoder().decode(bytes), name);
  const strayCount = source.text.match(/\ufffd/g)?.length ?? 0;
  const soundCount = source.text.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0;
  if (soundCount < strayCount) return null;
  const start = source.text.indexOf('\ufffd');
  const lines = source.text.slice(0, start).split('\n');
  return {
    message:
      'This byte is not UTF-8, as the rest of the file is. Type the character again, and save as UTF-8.',
    position: { source, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1, start, end: start + 1 },
  };
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export function decodeFile(bytes: Uint8Array, name: string): Either<InputError, Decoded> {
  if (bytes.length > maximumSourceSize) return left({ message: tooLargeMessage(name) });
  const decoded = decode(bytes);
  if (decoded !== null && !isBinary(decoded.text)) {
    const stray = decoded.encoding === 'windows-1252' ? findStrayByte(bytes, name) : null;
    return stray === null ? right(decoded) : left(stray);
  }
  return left({
    message: `${name} is not text in UTF-8, UTF-16 or Windows-1252: it looks binary or damaged.`,
  });
}

/** The source in a file, whatever its encoding and its line ends. */
export function decodeSource(bytes: Uint8Array, name: string): Either<InputError, Source> {
  const decoded = decodeFile(bytes, name);
  return isLeft(decoded) ? decoded : right(sourceOf(decoded.right.text, name));
}

function encodeUtf16(text: string, isLittleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let index = 0; index < text.length; index++) {
    view.setUint16(index * 2, text.charCodeAt(index), isLittleEndian);
  }
  return new Uint8Array(view.buffer);
}

/** The inverse of `decodeFile`. Text that Windows-1252 cannot hold becomes UTF-8. */
export function encodeFile({ encoding, text }: Decoded): Uint8Array {
  if (encoding === 'utf-16le' || encoding === 'utf-16be') return encodeUtf16(text, encoding === 'utf-16le');
  if (encoding === 'windows-1252') {
    const bytes = Array.from(text, (character) => windowsCharacters.indexOf(character));
    if (!bytes.includes(-1)) return Uint8Array.from(bytes);
  }
  return new TextEncoder().encode(text);
}
