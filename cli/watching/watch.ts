import { spawn } from 'node:child_process';
import { type BigIntStats, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { refuse } from '../../core/bad-input.js';
import { counted } from '../../core/wording.js';
import { identityOf, nameOf } from '../files.js';
import { Status } from '../status.js';
import { showStatus, warn } from '../terminal.js';
import { findPrograms } from '../testing/find.js';

interface Inputs {
  /** Programs, and folders of them. */
  readonly paths: readonly string[];
  readonly modules: readonly string[];
}

/** Each input file that is there, with a stamp that any save changes. */
export type Snapshot = ReadonlyMap<string, string>;

const importOfPath = /\b(?:from|import|require)\s*\(?\s*(['"`])(\.{0,2}\/[^'"`\n]*|\.\.?)\1/g;
const extensions = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs', '.json'];

function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Every file that an import may mean. */
function candidatesFor(path: string): string[] {
  const completed = extensions.flatMap((extension) => [path + extension, join(path, `index${extension}`)]);
  return [path, path.replace(/\.([cm]?)js$/, '.$1ts'), ...completed];
}

/** Read off the text, since the loader cannot tell of a module that is broken, or that never ends. */
function importsOf(module: string): string[] {
  try {
    const paths = [...readFileSync(module, 'utf8').matchAll(importOfPath)].map(([, , path = '']) => path);
    // The loader follows a link to an imported file, but not one that --calculus names.
    const folders = [dirname(module), dirname(identityOf(module))];
    return paths.flatMap((path) => folders.flatMap((folder) => candidatesFor(resolve(folder, path))));
  } catch {
    return [];
  }
}

function withImports(modules: readonly string[]): string[] {
  const isFile = (path: string): boolean => statsOf(path)?.isFile() ?? false;
  const found = new Set(modules.map((path) => resolve(path)).filter(isFile));
  for (const module of found) {
    for (const imported of importsOf(module).filter(isFile)) found.add(imported);
  }
  return [...found];
}

/** The run says what is wrong with a path. */
function programsAt(path: string): string[] {
  try {
    return findPrograms([path]);
  } catch {
    return [];
  }
}

export function snapshotOf({ paths, modules }: Inputs): Snapshot {
  const snapshot = new Map<string, string>();
  for (const file of [...paths.flatMap(programsAt), ...withImports(modules)]) {
    const stats = statsOf(file);
    if (stats !== undefined) snapshot.set(resolve(file), `${stats.ino} ${stats.size} ${stats.ctimeNs}`);
  }
  return snapshot;
}

/** The files that were changed, made or deleted. */
function changesBetween(before: Snapshot, after: Snapshot): string[] {
  const files = new Set([...before.keys(), ...after.keys()]);
  return [...files].filter((file) => before.get(file) !== after.get(file));
}

function checkCanBeReread({ paths, modules }: Inputs): void {
  for (const path of [...paths, ...modules]) {
    const stats = statsOf(path);
    const isStream = path === '-' || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
    if (isStream) refuse(`--watch needs files, and ${nameOf(path)} can be read only once.`);
  }
}

/** Polling follows names, so it sees a save by rename, a folder made anew and a network drive alike. */
const POLL_MS = 200;
/** An editor may move a file away before it writes the new one. */
const POLLS_FOR_MISSING_FILE = 5;

interface Run {
  /** Ends it if it is under way, and gives its status. */
  stop(): Promise<Status>;
}

/** Each run is a process, so that modules are loaded afresh, and a rule that loops or crashes ends only that. */
function startRun(env: NodeJS.ProcessEnv): Run {
  const args = [...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'inherit', 'inherit'] });
  const ended = new Promise<Status>((resolve) => {
    child.on('error', (error) => warn(`interleave: Cannot start a run: ${error.message}`));
    child.on('close', (code, signal) => {
      const ending = signal === null ? `Status ${code}` : `Ended by ${signal}`;
      if (!child.killed) warn(`${ending}. Watching for changes (Ctrl-C stops).`);
      resolve(Object.values(Status).find((status) => status === code) ?? Status.inconclusive);
    });
  });
  return {
    stop() {
      // Takes over the run's line of progress, for the next message to clear.
      if (child.kill('SIGKILL')) showStatus('');
      return ended;
    },
  };
}

/** The files once they have changed and come to rest; `null` if the watch is ended first. */
async function nextChange(inputs: Inputs, before: Snapshot, signal: AbortSignal): Promise<Snapshot | null> {
  let latest = before;
  let quietPolls = 0;
  for (;;) {
    await sleep(POLL_MS, undefined, { signal }).catch(() => undefined);
    if (signal.aborted) return null;
    const now = snapshotOf(inputs);
    quietPolls = changesBetween(latest, now).length === 0 ? quietPolls + 1 : 0;
    latest = now;
    const changes = changesBetween(before, now);
    const needed = changes.every((file) => now.has(file)) ? 1 : POLLS_FOR_MISSING_FILE;
    if (changes.length > 0 && quietPolls >= needed) return now;
  }
}

function changesText([first = '', ...others]: readonly string[]): string {
  const rest = others.length === 0 ? '' : ` and ${counted(others.length, 'other file')}`;
  return `${relative('', first)}${rest} changed.`;
}

/** Runs this process's command line again after each change, until Ctrl-C. Gives the status of the last run. */
export async function watch(inputs: Inputs, env: NodeJS.ProcessEnv): Promise<Status> {
  checkCanBeReread(inputs);
  const ending = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => ending.abort());
  let snapshot = snapshotOf(inputs);
  for (;;) {
    const run = startRun(env);
    process.once('exit', run.stop);
    const changed = await nextChange(inputs, snapshot, ending.signal);
    const status = await run.stop();
    process.off('exit', run.stop);
    if (changed === null || ending.signal.aborted) return status;
    warn(`\n${changesText(changesBetween(snapshot, changed))}`);
    snapshot = changed;
  }
}
