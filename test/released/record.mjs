// Records the traces and the surface of a release: node test/released/record.mjs BUILT-CHECKOUT
// The fixtures are those of 0.1.0. When a test of them fails, mend the code and leave them as they are.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { commandsOf, flagsOf, jsonCommands, namesOf, summaryOf } from './survey.mjs';

const release = resolve(process.argv[2]);
const fixtures = fileURLToPath(new URL('fixtures', import.meta.url));

const traces = {
  chocola: 'chocola/write-skew.ilv --property serializability',
  'chocola-actors': 'chocola/tentative-message.ilv',
  'chocola-futures': 'chocola/transactional-futures.ilv',
  'chocola-variant': 'chocola/dependent-snapshot.ilv --variant serializable',
  revisions: 'revisions/fig05-cumulative.ilv',
  'revisions-variant': 'revisions/closing-read.ilv --variant transactions',
  'revisions-loop': 'revisions/spin-on-snapshot.ilv --outcome livelock',
  lvar: 'lvish/ivar-conflict.ilv',
  lvish: 'lvish/traverse.ilv',
  'lvish-variant': 'lvish/ivar-conflict.ilv --variant overwrite-put',
  scoop: 'scoop/wait-condition.ilv',
  'scoop-deadlock': 'scoop/fig6-query-inner.ilv --property deadlock-freedom',
  'scoop-variant': 'scoop/fig14-array-copy.ilv --variant sync-elision',
  'scoop-loop': 'scoop/polling-inside-a-block.ilv --outcome livelock',
  mvrp: 'mvrp/fig8-retrofitting.ilv',
  'mvrp-variant': 'mvrp/glitch-caught-by-assert.ilv --variant any-order --property glitch-freedom',
};

function interleave(command, cwd = fixtures) {
  return spawnSync(`node '${release}/dist/interleave.js' ${command}`, { cwd, shell: true, encoding: 'utf8' });
}

function json(command, cwd) {
  const { stdout, status } = interleave(`${command} --json`, cwd);
  return { ...JSON.parse(stdout), status };
}

const tableOf = (keys, valueFor) => Object.fromEntries(keys.map((key) => [key, valueFor(key)]));

function recordTrace(name) {
  const path = join(fixtures, 'traces', `${name}.json`);
  if (!json(`trace ${traces[name]} -o '${path}'`, join(release, 'examples')).found) {
    throw new Error(`There is no trace of ${traces[name]}`);
  }
  const { trace, outcome } = json(`replay '${path}'`);
  return { outcome, steps: trace.map(({ thread, rule }) => `${thread} ${rule}`) };
}

const library = await import(pathToFileURL(join(release, 'dist/index.js')).href);
const declarations = readFileSync(join(release, 'dist/types/index.d.ts'), 'utf8');
const exported = [...declarations.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) =>
  list.match(/\b(?!type\b)\w+/g),
);

const surface = {
  traces: tableOf(Object.keys(traces), recordTrace),
  values: tableOf(Object.keys(library), (name) => typeof library[name]),
  flags: tableOf(commandsOf(interleave('--help').stdout), (name) =>
    flagsOf(interleave(`${name} --help`).stdout),
  ),
  names: namesOf(json('rules')),
  reports: tableOf(jsonCommands, (command) => summaryOf(json(command))),
};
writeFileSync(join(fixtures, 'surface.json'), `${JSON.stringify(surface, null, 1)}\n`);
writeFileSync(
  join(fixtures, 'exports.ts'),
  `export type {\n  ${exported.join(',\n  ')},\n} from 'interleave';\n`,
);
