// Turns users' modules into one script for the page; `ModuleBundle` says what it exports.
import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { createJiti } from 'jiti';
import { refuse } from '../../core/bad-input.js';
import { messageOf } from '../failure.js';
import { refuseUnreadable } from '../files.js';

/** The page has its own copies of these. */
const provided = ['interleave', 'fast-check'];
const requireCall = /\brequire\((["'])([^"'\n]+)\1\)/g;

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8').replace(/^\ufeff|^#!.*/, '');
  } catch (error) {
    return refuseUnreadable(relative('', file), error);
  }
}

/** As CommonJS, and without comments, so that no file is served only because a comment names it. */
function translated(file: string): string {
  const source = textOf(file);
  if (file.endsWith('.json')) return `module.exports = JSON.parse(${JSON.stringify(source)});`;
  const options = { source, filename: file, ts: /\.[cm]?ts$/.test(file), babel: { comments: false } };
  const code = createJiti(file, { fsCache: false }).transform(options);
  // This is how jiti reports a syntax error.
  const [, failure] = /^exports\.__JITI_ERROR__ = (.*)$/s.exec(code) ?? [];
  if (failure === undefined) return code;
  const { line, message } = JSON.parse(failure);
  return refuse(`Cannot load ${relative('', file)}:${line}: ${message.trim().split('\n')[0]}`);
}

function importedFile(specifier: string, file: string): string {
  const problem = `Cannot load ${relative('', file)} in the page: it imports ${specifier}`;
  if (!/^\.{0,2}\/|^\.\.?$/.test(specifier)) {
    refuse(`${problem}. There a module can import only its own files, ${provided.join(' and ')}.`);
  }
  try {
    return createJiti(file, { fsCache: false }).resolve(specifier);
  } catch {
    return refuse(`${problem}, which is not there.`);
  }
}

function scriptOf(problem: string | null, entries: readonly string[], files: readonly string[]): string {
  const head = `problem: ${JSON.stringify(problem)}, entries: ${JSON.stringify(entries)}`;
  return `export default { ${head}, files: {\n${files.join(',\n')}\n} };\n`;
}

/** The modules and the files that they import. None of them is run here. */
export function bundleOf(modules: readonly string[]): string {
  const nameOf = (file: string): string => relative('', file);
  const found = new Set(modules.map((path) => resolve(path)));
  const files: string[] = [];
  for (const file of found) {
    const code = translated(file);
    const imports: Record<string, string> = {};
    for (const [, , specifier = ''] of file.endsWith('.json') ? [] : code.matchAll(requireCall)) {
      if (provided.includes(specifier)) continue;
      const imported = importedFile(specifier, file);
      imports[specifier] = nameOf(imported);
      found.add(imported);
    }
    const run = `run(exports, require, module) {\n${code}\n}`;
    files.push(`${JSON.stringify(nameOf(file))}: { imports: ${JSON.stringify(imports)}, ${run} }`);
  }
  return scriptOf(null, modules.map(nameOf), files);
}

/** For a page that is open while a module has a mistake. */
export function bundleOrProblem(modules: readonly string[]): string {
  try {
    return bundleOf(modules);
  } catch (error) {
    return scriptOf(messageOf(error), [], []);
  }
}
