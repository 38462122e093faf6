import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as fc from 'fast-check';
import { z } from 'zod';
import manifest from '../../../package.json' with { type: 'json' };
import type { CalculusFlags } from '../../options.js';

/** The code that a process runs. Two that differ could give different answers to one job. */
export const identitySchema = z.object({
  version: z.string(),
  /** A digest of the command's own files, which tells an edited checkout from the release. */
  build: z.string(),
  /** Another version may make another program of the same seed. Older builds do not name theirs. */
  fastCheck: z.string().default('unknown'),
  /** The names of the `--calculus` modules, for messages, and a digest of them and of what they import. */
  modules: z.array(z.string()),
  rules: z.string(),
});

export type Identity = z.infer<typeof identitySchema>;

export function digestOf(data: unknown): string {
  return createHash('sha256').update(JSON.stringify(data)).digest('hex').slice(0, 32);
}

/** Neither where the files are, nor their line ends, make a difference. */
function digestOfFiles(paths: readonly string[]): string {
  return digestOf(paths.map((path) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n')));
}

function buildFiles(): string[] {
  const folder = fileURLToPath(new URL('.', import.meta.url));
  const names = readdirSync(folder).filter((name) => name.endsWith('.js'));
  return names.sort().map((name) => resolve(folder, name));
}

/** The loader of users' modules leaves what they import in Node's cache. Installed packages are left out. */
function importedFiles(): string[] {
  const loaded = Object.keys(createRequire(import.meta.url).cache);
  return loaded.filter((path) => !path.split(sep).includes('node_modules'));
}

/** Ask after the modules have been loaded. */
export function identityOf({ calculus: modules = [] }: CalculusFlags): Identity {
  return {
    version: manifest.version,
    build: digestOfFiles(buildFiles()),
    fastCheck: fc.__version,
    modules: modules.map((path) => basename(path)),
    rules: digestOfFiles(modules.length === 0 ? [] : [...modules, ...importedFiles()]),
  };
}

/** Each identity has a queue of its own, so no worker ever takes a job that is meant for other code. */
export function queueNameOf({ build, fastCheck, rules }: Identity): string {
  return digestOf([build, fastCheck, rules]);
}

function modulesText({ modules }: Identity): string {
  return modules.length === 0 ? 'no --calculus' : modules.map((name) => `--calculus ${name}`).join(' ');
}

/** Completes "it …", of `theirs`; `null` if the two can work together. */
export function differenceBetween(theirs: Identity, ours: Identity): string | null {
  if (theirs.version !== ours.version) return `runs version ${theirs.version}, and this is ${ours.version}`;
  if (theirs.build !== ours.build) return `runs another build of version ${ours.version}`;
  if (theirs.fastCheck !== ours.fastCheck) {
    return `has fast-check ${theirs.fastCheck}, and this has ${ours.fastCheck}`;
  }
  if (theirs.rules === ours.rules) return null;
  if (modulesText(theirs) === modulesText(ours)) return `has other code in ${modulesText(ours)}`;
  return `has ${modulesText(theirs)}, and this has ${modulesText(ours)}`;
}
