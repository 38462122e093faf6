import { createReadStream, fstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import { accept, refuse } from '../core/bad-input.js';
import { didYouMean } from '../core/suggest.js';
import { decodeSource } from '../core/syntax/encoding.js';
import { maximumSourceSize, type Source, tooLargeMessage } from '../core/syntax/source.js';
import { messageOf } from './failure.js';
import { warn } from './terminal.js';

const reasons: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENXIO: 'nothing is at its other end',
  EBADF: 'it is not open for that',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
};

const savedTrace = /^\s*\{\s*"[\s\S]*?(?<=")format"\s*:\s*"interleave-trace"/;
const inputs = new Set<string>();

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

export function reasonOf(error: unknown): string {
  return reasons[codeOf(error)] ?? messageOf(error);
}

function nearbyFile(path: string): string {
  try {
    const name = basename(path);
    const neighbours = readdirSync(dirname(path));
    return didYouMean(neighbours.includes(`${name}.ilv`) ? `${name}.ilv` : name, neighbours);
  } catch {
    return '';
  }
}

export function refuseUnreadable(path: string, error: unknown): never {
  const suggestion = codeOf(error) === 'ENOENT' && path !== '' ? nearbyFile(path) : '';
  return refuse(`Cannot read ${path || 'an empty path'}: ${reasonOf(error)}.${suggestion}`);
}

/** The name that messages show for a FILE argument. */
export function nameOf(path: string): string {
  return path === '-' ? '<stdin>' : path;
}

/** A file, or standard input for `-`. It stops reading past `limit` bytes, and then gives `null`. */
export async function readUpTo(path: string, limit: number): Promise<Uint8Array | null> {
  if (path === '-' && process.stdin.isTTY) warn('Reading from the terminal; Ctrl-D ends the input.');
  noteInput(path);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) return null;
    }
  } catch (error) {
    refuseUnreadable(nameOf(path), error);
  }
  return Buffer.concat(chunks);
}

const mostSavedMegabytes = 64;

/** A trace or a history. One that was redirected into a file by PowerShell, or saved by Notepad, may be UTF-16. */
export async function readSaved(path: string, what: string): Promise<string> {
  const bytes = await readUpTo(path, mostSavedMegabytes * 1024 * 1024);
  if (bytes === null)
    refuse(`${nameOf(path)} is larger than ${mostSavedMegabytes} MB, the limit for ${what}.`);
  const isUtf16 = bytes[0] === 0xff || bytes[0] === 0xfe;
  const utf16 = bytes[0] === 0xff ? 'utf-16le' : 'utf-16be';
  return new TextDecoder(isUtf16 ? utf16 : 'utf-8').decode(bytes);
}

export async function readProgramBytes(path: string): Promise<Uint8Array> {
  const advice = /\.json$/i.test(path) ? ' If it is a saved trace, interleave replay runs it.' : '';
  return (await readUpTo(path, maximumSourceSize)) ?? refuse(`${tooLargeMessage(nameOf(path))}${advice}`);
}

export function decodeProgram(bytes: Uint8Array, path: string): Source {
  const source = accept(decodeSource(bytes, nameOf(path)));
  if (savedTrace.test(source.text)) {
    refuse(`${nameOf(path)} is a saved trace, not a program. interleave replay runs it.`);
  }
  return source;
}

export async function readProgram(path: string): Promise<Source> {
  return decodeProgram(await readProgramBytes(path), path);
}

/** One name for a file or an open descriptor, whatever path or link leads to it. */
export function identityOf(file: string | number): string {
  try {
    const { dev, ino } =
      typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    // Some file systems do not number their files.
    return ino === 0n ? realpathSync(String(file)) : `${dev}:${ino}`;
  } catch {
    return `missing ${file}`;
  }
}

/** Keeps outputs away from a file that will be read later. */
export function noteInput(path: string): void {
  if (path !== '-') inputs.add(path);
}

/** The name under which the command reads this file, if it does. What modules import is in Node's cache. */
export function inputAt(path: string): string | undefined {
  const identity = identityOf(path);
  if (identity === identityOf(0)) return 'standard input';
  const imported = Object.keys(createRequire(import.meta.url).cache);
  return [...inputs, ...imported].find((input) => identityOf(input) === identity);
}
