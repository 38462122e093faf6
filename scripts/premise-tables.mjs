// Runs `mutate` on the built-in calculi, and writes a table for each into docs/premises.md.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const PAGE = 'docs/premises.md';

function rowOf({ rule, premise, status, theorem, decided, exercised }) {
  const source = theorem?.source ? ` (${theorem.source})` : '';
  const survival = status === 'survived' ? `${decided} programs decided, exercised by ${exercised}` : '';
  return `| \`${rule}\` | \`${premise}\` | ${status} | ${theorem ? `\`${theorem.property}\`${source}` : survival} |`;
}

function tableOf(calculus) {
  const command = ['dist/interleave.js', 'mutate', calculus, `examples/${calculus}`, '--seed', '1', '--json'];
  const options = { encoding: 'utf8', maxBuffer: 2 ** 26, stdio: ['ignore', 'pipe', 'inherit'] };
  const { premises, programs, tooLarge } = JSON.parse(execFileSync(process.execPath, command, options));
  return [
    `${programs} programs, of which ${tooLarge} were too large.`,
    '',
    '| rule | premise | status | the theorem that it protects |',
    '| --- | --- | --- | --- |',
    ...premises.map(rowOf),
  ];
}

const tables = /^(<!-- premises: (\S+) -->)\n[\s\S]*?^(<!-- \/premises -->)/gm;
const refreshed = (_, start, calculus, end) => [start, ...tableOf(calculus), end].join('\n');
writeFileSync(PAGE, readFileSync(PAGE, 'utf8').replace(tables, refreshed));
