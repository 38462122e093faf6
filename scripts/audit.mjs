// Audits the reduction on every example, and on generated programs of every calculus and variant.
//
//     npm run audit -- [PROGRAMS] [CALCULUS…]
//
// Each calculus gets PROGRAMS programs under its default rules, and a tenth as many under each variant.
// INTERLEAVE_STATES is the most states of one program, and INTERLEAVE_SEED the seed.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as interleave from '../dist/index.js';

const DEFAULT_PROGRAMS = 100;
const PROGRAMS_PER_VARIANT = 0.1;

const root = fileURLToPath(new URL('..', import.meta.url));
const seed = process.env.INTERLEAVE_SEED ?? '1';
const maxStates = Number(process.env.INTERLEAVE_STATES ?? 2000);
const calculi = Object.values(interleave).filter((value) => Array.isArray(value.rules));

function fail(message) {
  console.error(message);
  process.exit(2);
}

function printRow(subject, ...counts) {
  console.log(subject.padEnd(44) + counts.map((count) => String(count).padStart(14)).join(''));
}

/** Each example under the default rules, and under each set of variants that it has expectations for. */
function* exampleModels(lang) {
  const paths = readdirSync(join(root, 'examples'), { recursive: true }).filter(
    (path) => path.endsWith('.ilv') && !path.startsWith('extensions'),
  );
  for (const path of paths.sort()) {
    const name = join('examples', path);
    const text = readFileSync(join(root, name), 'utf8');
    if (/^#lang (\S+)/m.exec(text)?.[1] !== lang) continue;
    const sections = [...text.matchAll(/^;;> variant (.+)$/gm)].map(([, names]) =>
      names.trim().split(/[\s,]+/),
    );
    for (const variants of [[], ...sections]) yield { name, variants, text };
  }
}

/** If there are too many states for the outcomes, the search of each property would only say so again. */
function auditOf(model) {
  const options = { reduction: 'audit', maxStates };
  const { audit } = interleave.explore(model, options);
  return audit.verdict === 'clean' ? interleave.check(model, options).audit : audit;
}

function auditExamples({ name: lang }) {
  const row = { programs: 0, decided: 0, falseClaims: [] };
  for (const { name, variants, text } of exampleModels(lang)) {
    const model = parsed(text, name, variants);
    if (model === null) continue;
    const audit = auditOf(model);
    const variant = variants.length === 0 ? '' : ` --variant ${variants.join(',')}`;
    row.programs++;
    if (audit.verdict !== 'inconclusive') row.decided++;
    if (audit.verdict === 'false-claim') row.falseClaims.push(`check ${name}${variant}`);
  }
  return row;
}

/** `null` for an example that needs an operation which only its variant has. */
function parsed(text, name, variants) {
  try {
    return interleave.parse(text, { name, variants });
  } catch (error) {
    if (error instanceof interleave.BadInput && variants.length === 0) return null;
    throw error;
  }
}

/** It stops at the first false claim. */
function auditGenerated({ name }, variant, runs) {
  const command = [
    'fuzz',
    name,
    ...(variant === null ? [] : ['--variant', variant]),
    '--runs',
    runs,
    '--seed',
    seed,
    '--max-states',
    maxStates,
  ];
  const output = join(tmpdir(), `${name}-reduction.ilv`);
  const flags = ['--reduction', 'audit', '--json', '-o', output];
  const options = { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: ['ignore', 'pipe', 'inherit'] };
  const { stdout } = spawnSync(
    process.execPath,
    [join(root, 'dist/interleave.js'), ...command, ...flags],
    options,
  );
  if (!stdout) fail(`interleave ${command.join(' ')} --reduction audit gave no report.`);
  const { programs, audit, failure } = JSON.parse(stdout);
  return { programs, decided: audit.decided, falseClaims: failure === null ? [] : [command.join(' ')] };
}

function* rowsOf(calculus, programs) {
  const { name, variants = [] } = calculus;
  yield [`${name}, examples`, auditExamples(calculus)];
  yield [name, auditGenerated(calculus, null, programs)];
  const runs = Math.ceil(programs * PROGRAMS_PER_VARIANT);
  for (const variant of variants) {
    yield [`${name} --variant ${variant.name}`, auditGenerated(calculus, variant.name, runs)];
  }
}

const [size = DEFAULT_PROGRAMS, ...names] = process.argv.slice(2);
const chosen = calculi.filter(({ name }) => names.length === 0 || names.includes(name));
if (!/^[1-9]\d*$/.test(size) || chosen.length < new Set(names).size) {
  fail(`Usage: npm run audit -- [PROGRAMS] [${calculi.map(({ name }) => name).join('|')}]…`);
}

const commands = [];
printRow('', 'programs', 'decided', 'false claims');
for (const calculus of chosen) {
  for (const [subject, { programs, decided, falseClaims }] of rowsOf(calculus, Number(size))) {
    printRow(subject, programs, decided, falseClaims.length);
    commands.push(...falseClaims);
  }
}
for (const command of commands) console.log(`To see a false claim: interleave ${command} --reduction audit`);
process.exitCode = commands.length === 0 ? 0 : 1;
