import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const GNU_TIME = '/usr/bin/time';
const LONGEST_RUN_MS = 600_000;

export interface Finished {
  readonly status: number;
  readonly output: string;
  readonly ms: number;
  readonly peakMb: number | null;
}

/** The path of a file of the project. */
export function projectPath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function isInstalled(command: string): boolean {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, command)));
}

const hasGnuTime = spawnSync(GNU_TIME, ['--version']).status === 0;

/** Runs a whole process in `directory`. It throws unless the exit status is one of `statuses`. */
export function runProcess(directory: string, command: readonly string[], statuses = [0]): Finished {
  const memoryFile = join(directory, 'peak-memory');
  const [file = '', ...args] = hasGnuTime ? [GNU_TIME, '-q', '-f%M', `-o${memoryFile}`, ...command] : command;
  const options = { cwd: directory, encoding: 'utf8', timeout: LONGEST_RUN_MS, maxBuffer: 2 ** 28 } as const;
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(file, args, options);
  const ms = performance.now() - started;
  if (status === null || !statuses.includes(status)) {
    throw new Error(`${command.join(' ')} ended with ${error?.message ?? status}:\n${stderr}${stdout}`);
  }
  const peakMb = hasGnuTime ? Number(readFileSync(memoryFile, 'utf8')) / 1024 : null;
  return { status, output: stdout, ms, peakMb };
}

/** The built command line, with its arguments. */
export function interleave(...args: readonly string[]): string[] {
  return [process.execPath, projectPath('dist/interleave.js'), ...args];
}

/** `--set` for each size. */
export function sizeArguments(sizes: Readonly<Record<string, number | string>>): string[] {
  return Object.entries(sizes).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
}
