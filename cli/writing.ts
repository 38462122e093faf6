import { randomUUID } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  ftruncateSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { BadInput, refuse } from '../core/bad-input.js';
import { codeOf, identityOf, inputAt, reasonOf } from './files.js';
import { interruption } from './interruption.js';
import { warn } from './terminal.js';

type Contents = string | Uint8Array;

const descriptorPath = /^\/(?:dev|proc\/\d+(?:\/task\/\d+)?)\/fd\/(\d+)$/;
const moduleName = /\.[cm]?[jt]s$/i;
const readerPollMs = 50;

/** Where symbolic links lead, even to a file that is not there yet. It stops at an open descriptor. */
function targetOf(path: string): string {
  // This throws if the links form a loop.
  statSync(path, { throwIfNoEntry: false });
  const folder = realpathSync.native(dirname(path));
  const target = join(folder, basename(path));
  const isLink = lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || descriptorPath.test(target)) return target;
  const link = readlinkSync(target);
  return targetOf(isAbsolute(link) ? link : folder + sep + link);
}

function standardStreamAt(path: string): NodeJS.WriteStream | undefined {
  return [process.stdout, process.stderr].find(({ fd }) => identityOf(fd) === identityOf(path));
}

/** Whether the path leads to a pipe, a device or a redirection, where writing replaces nothing. */
export function isStream(path: string): boolean {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing === undefined || existing.isDirectory()) return false;
  return !existing.isFile() || standardStreamAt(path) !== undefined || descriptorPath.test(targetOf(path));
}

function replaceFile(path: string, contents: Contents, mode?: number): void {
  const temporary = join(dirname(path), `.interleave-${randomUUID()}.tmp`);
  try {
    writeFileSync(temporary, contents, { flag: 'wx', flush: true });
    if (mode !== undefined) chmodSync(temporary, mode);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** The file grows first, so that a full disk leaves it as it was. */
function overwriteFile(path: string, contents: Contents, { size }: Stats): void {
  const bytes = Buffer.from(contents);
  const file = openSync(path, 'r+');
  try {
    try {
      writeFileSync(path, bytes.subarray(size), { flag: 'a' });
    } catch (error) {
      ftruncateSync(file, size);
      throw error;
    }
    writeFileSync(file, bytes);
    ftruncateSync(file, bytes.length);
  } finally {
    closeSync(file);
  }
}

let longestWaitMs = Infinity;

/** For --timeout, which also holds while a pipe has no reader. */
export function waitForReadersAtMost(seconds = Infinity): void {
  longestWaitMs = 1000 * seconds;
}

/** A plain `open` would wait for the reader too, but deaf to Ctrl-C. */
async function openPipe(path: string): Promise<number> {
  for (let tries = 0; ; tries++) {
    try {
      return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
    } catch (error) {
      if (codeOf(error) !== 'ENXIO' || interruption().aborted) throw error;
    }
    if (tries * readerPollMs >= longestWaitMs)
      refuse(`Cannot write ${path}: it had no reader before --timeout.`);
    if (tries === 1000 / readerPollMs) warn(`Waiting for a reader of ${path}; Ctrl-C stops.`);
    await pause(readerPollMs);
  }
}

/** Adds to a path that `isStream`. */
export async function writeStream(path: string, contents: Contents): Promise<void> {
  const standard = standardStreamAt(path);
  if (standard !== undefined) return void standard.write(contents);
  if (!statSync(path).isFIFO()) {
    // Opening a redirected file again would truncate it, and lose the descriptor's place in it.
    const [, descriptor] = descriptorPath.exec(targetOf(path)) ?? [];
    return writeFileSync(descriptor === undefined ? path : Number(descriptor), contents);
  }
  const pipe = await openPipe(path);
  try {
    writeFileSync(path, contents);
  } finally {
    closeSync(pipe);
  }
}

function writeWhole(path: string, contents: Contents): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing !== undefined) accessSync(path, constants.W_OK);
  // A new file in its place would part it from its other hard links.
  if (existing?.isFile() && existing.nlink > 1) overwriteFile(path, contents, existing);
  else replaceFile(targetOf(path), contents, existing?.mode);
}

function refuseUnwritable(path: string, error: unknown): never {
  if (error instanceof BadInput) throw error;
  return refuse(`Cannot write ${path}: ${reasonOf(error)}.`);
}

/** Changes a file all or not at all. It keeps its mode, and a link to it stays one. */
export function rewriteFile(path: string, contents: Contents): void {
  try {
    writeWhole(path, contents);
  } catch (error) {
    refuseUnwritable(path, error);
  }
}

/** What a slip in the name of an output would cost the user. */
function lossAt(path: string): string | undefined {
  const existing = statSync(path, { throwIfNoEntry: false });
  const names = existing?.isFile() ? [path, realpathSync.native(path)] : [path];
  if (names.some((name) => name.toLowerCase().endsWith('.ilv'))) return 'the name of a program';
  if (!existing?.isFile()) return undefined;
  // A module may import another as late as it likes.
  if (names.some((name) => moduleName.test(name))) return 'the name of a module';
  const input = inputAt(path);
  if (input === undefined) return undefined;
  return input === path ? 'an input of this command' : `the same file as ${input}, an input of this command`;
}

/** Refuses to write over a program, a module or an input. Ask once those are loaded, and before long work. */
export function checkOutput(path: string | undefined, option: string): void {
  if (path === undefined) return;
  if (path === '-' || path === '' || path.endsWith(sep))
    refuse(`${option} needs the name of a file to write.`);
  try {
    const loss = lossAt(path);
    if (loss !== undefined)
      refuse(`${option} names the file to write, and ${path} is ${loss}. Choose another.`);
  } catch (error) {
    refuseUnwritable(path, error);
  }
}

/** Writes the file that an option names, making folders as needed. A stream is added to. */
export async function writeOutput(path: string, option: string, contents: Contents): Promise<void> {
  try {
    checkOutput(path, option);
    // With a new folder, a path such as new/../input leads somewhere else.
    if (mkdirSync(dirname(path), { recursive: true }) !== undefined) checkOutput(path, option);
    if (isStream(path)) await writeStream(path, contents);
    else writeWhole(path, contents);
  } catch (error) {
    refuseUnwritable(path, error);
  }
}
