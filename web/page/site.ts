// The files beside the page, which whoever hosts it may have written by hand.
import { sourceOf } from '../../core/syntax/source.js';
import type { Program } from '../protocol.js';

const usualExample = 'chocola/write-skew.ilv';

export interface Site {
  readonly examples: readonly Program[];
  /** What `program.json` has. */
  readonly hosted: Program | null;
  /** The program that opens when the address has none. */
  readonly home: Program;
  /** `null` unless the host is `interleave serve`. */
  readonly stamps: Stamps | null;
  readonly problems: readonly string[];
}

/** Each changes whenever its files do, and is `null` if there are none. */
export interface Stamps {
  readonly program: string | null;
  readonly modules: string | null;
}

export function newProgram(language = 'chocola'): Program {
  return { name: 'new.ilv', text: `#lang ${language}\nnil`, variants: [] };
}

function checkedProgram(data: unknown, where: string): Program {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw new Error(`${where} must be an object such as { "name": "a.ilv", "text": "…", "variants": [] }.`);
  }
  const { name, text, variants = [], ...others }: Record<string, unknown> = { ...data };
  const wrong = (field: string, what: string): Error => new Error(`${where}: "${field}" must be ${what}.`);
  if (typeof name !== 'string' || name === '') throw wrong('name', 'a string that is not empty');
  if (typeof text !== 'string') throw wrong('text', 'a string');
  if (!Array.isArray(variants) || variants.some((variant) => typeof variant !== 'string')) {
    throw wrong('variants', 'a list of strings');
  }
  // A misspelt "variants" would give results under other rules than were meant.
  const [stray] = Object.keys(others);
  if (!('variants' in data) && stray !== undefined) {
    throw new Error(`${where}: there is no field "${stray}". The fields are name, text and variants.`);
  }
  return { name, text: sourceOf(text, name).text, variants };
}

/** A file that is not there counts as `null`. */
async function fetchJson(file: string): Promise<unknown> {
  const response = await fetch(file, { cache: 'no-cache' }).catch(({ message }: Error) => {
    throw new Error(`${file} could not be loaded. ${message}`);
  });
  if (response.status === 404) return null;
  if (!response.ok) throw new Error(`${file} could not be loaded. ${await response.text()}`);
  return response.json().catch(({ message }: Error) => {
    throw new Error(`${file} is not JSON: ${message}`);
  });
}

async function fetchExamples(): Promise<Program[]> {
  const data = (await fetchJson('examples.json')) ?? [];
  if (!Array.isArray(data)) throw new Error('examples.json must be a list of programs.');
  return data.map((entry, at) => checkedProgram(entry, `examples.json, entry ${at + 1}`));
}

async function fetchHosted(): Promise<Program | null> {
  const data = await fetchJson('program.json');
  return data === null ? null : checkedProgram(data, 'program.json');
}

export function fetchStamps(): Promise<Stamps | null> {
  return (fetchJson('stamps.json') as Promise<Stamps | null>).catch(() => null);
}

/** A file with a mistake is left out, and named in `problems`. */
export async function fetchSite(): Promise<Site> {
  // These come first, so that no change can fall between a file and its stamp.
  const stamps = await fetchStamps();
  const [listed, given] = await Promise.allSettled([fetchExamples(), fetchHosted()]);
  const examples = listed.status === 'fulfilled' ? listed.value : [];
  const hosted = given.status === 'fulfilled' ? given.value : null;
  const example = examples.find(({ name }) => name === usualExample) ?? examples[0];
  // An example in the place of a broken program.json could be taken for that program.
  const home = hosted ?? (given.status === 'fulfilled' ? example : undefined) ?? newProgram();
  const problems = [listed, given].flatMap((file) => (file.status === 'rejected' ? file.reason.message : []));
  return { examples, hosted, home, stamps, problems };
}
