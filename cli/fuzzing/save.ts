import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import type { Counterexample } from '../../workbench/campaign/counterexample.js';
import { codeOf, reasonOf } from '../files.js';
import { warn } from '../terminal.js';
import { isStream, writeStream } from '../writing.js';

function isSavedAt(path: string, text: string): boolean {
  try {
    writeFileSync(path, text, { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    const existing = lstatSync(path);
    return (
      existing.isFile() && existing.size === Buffer.byteLength(text) && readFileSync(path, 'utf8') === text
    );
  }
}

/** A name that another file has gets a number. */
function saveBeside(wanted: string, text: string): string {
  const { dir, name, ext } = parse(wanted);
  mkdirSync(dirname(wanted), { recursive: true });
  let path = wanted;
  for (let number = 2; !isSavedAt(path, text); number++) path = join(dir, `${name}-${number}${ext}`);
  return path;
}

/** Gives the path, or `null` if it cannot be written; the report shows the program all the same. */
export async function saveCounterexample(
  calculus: string,
  { property, program }: Counterexample,
  output: string | undefined,
): Promise<string | null> {
  const name = `${`${calculus}-${property}`.replace(/[^\p{L}\p{N}_-]/gu, '_')}.ilv`;
  const wanted = output ?? name;
  try {
    if (output === undefined || !isStream(output)) return saveBeside(wanted, program);
    await writeStream(output, program);
    return output;
  } catch (error) {
    warn(`interleave: Cannot write ${wanted}: ${reasonOf(error)}.`);
    return null;
  }
}
