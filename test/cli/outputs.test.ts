import { once } from 'node:events';
import { lstatSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { finished, workspace } from '../support/shell.js';

const program = '#lang chocola\n(choose 1 2)\n;;> outcome 1\n;;> outcome 2\n';
const files = {
  'p.ilv': program,
  'p.clj': program,
  'm.mjs': `import { chocola, extend } from 'interleave';
    import { variants } from './parts.mjs';
    import data from './data.json' with { type: 'json' };
    export default extend(chocola, { variants: variants.slice(data.first) });`,
  'parts.mjs': 'export const variants = [];',
  'data.json': '{ "first": 0 }',
  log: 'before\n',
};
const lostUpdate = 'fuzz chocola --variant no-isolation --property no-lost-update --seed 1 --workers 1';

function folder() {
  const made = workspace(files, []);
  return { ...made, read: (name) => readFileSync(made.path(name), 'utf8') };
}

test.for([
  'interleave test p.clj --junit p.clj',
  'interleave test p.clj --calculus m.mjs --junit data.json',
  'interleave trace p.ilv --calculus m.mjs -o m.mjs',
  'interleave trace p.ilv --calculus m.mjs -o parts.mjs',
  'interleave trace p.ilv --calculus m.mjs -o data.json',
  'interleave trace p.clj -o new/../p.clj',
  'interleave trace - -o p.clj < p.clj',
  'ln p.clj out.json && interleave trace p.clj -o out.json',
  'ln p.ilv out.xml && interleave test . --junit out.xml',
  'ln -s p.clj out.dot && interleave graph p.clj -o out.dot',
  'ln m.mjs out.dot && interleave graph p.ilv --calculus m.mjs -o out.dot',
  'interleave trace p.clj -o /dev/stdout >> p.clj',
  'echo save data.json | interleave step p.ilv --calculus m.mjs',
])('%s is refused', async (command) => {
  const { run, read } = folder();
  const { stderr, status } = await run(command);
  expect(stderr).toContain('Choose another.');
  expect(status).toBe(2);
  for (const [name, text] of Object.entries(files)) expect(read(name)).toBe(text);
});

test.for([
  ['trace p.ilv -o /dev/stdout >> log', /^before\nstep.*Outcome.*"interleave-trace"/s],
  ['trace p.ilv -o log >> log', /^before\nstep.*"interleave-trace"/s],
  ['trace p.ilv -o /dev/fd/3 3>> log', /^before\n\{.*"interleave-trace"/s],
  ['trace p.ilv -o /dev/stdout | cat >> log', /^before\nstep.*"interleave-trace"/s],
  ['test p.ilv --junit /dev/stderr 2>> log', /^before\n<\?xml/],
  [`${lostUpdate} -o /dev/fd/3 3>> log`, /^before\n#lang chocola/],
])('interleave %s adds to the stream', async ([command, expected]) => {
  const { run, read } = folder();
  await run(`interleave ${command}`);
  expect(read('log')).toMatch(expected);
});

test.for(['ln log out', 'ln -s log out', 'rm log && ln -s log out'])(
  'after %s, both names have the output',
  async (link) => {
    const { run, read, path } = folder();
    await run(link);
    const { ino } = lstatSync(path('out'));
    expect((await run('interleave trace p.ilv -o out')).status).toBe(0);
    expect(lstatSync(path('out')).ino).toBe(ino);
    expect(JSON.parse(read('log')).format).toBe('interleave-trace');
    expect(readdirSync(path('.')).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  },
);

test('--update keeps hard links together, in a file that gets shorter', async () => {
  const { run, read, write } = folder();
  write('p.ilv', `${program};;> outcome 3\n`);
  expect((await run('ln p.ilv q.ilv && interleave test --update .')).status).toBe(0);
  expect([read('p.ilv'), read('q.ilv')]).toEqual([program, program]);
});

test('a named pipe stays one, and its reader gets the output', async () => {
  const { run, path } = folder();
  const { stdout } = await run('mkfifo out; interleave trace p.ilv -o out > /dev/null & cat out; wait');
  expect(JSON.parse(stdout).format).toBe('interleave-trace');
  expect(lstatSync(path('out')).isFIFO()).toBe(true);
});

test('Ctrl-C ends the wait for a reader', async () => {
  const { run, start } = folder();
  await run('mkfifo out');
  const child = start('trace', 'p.ilv', '-o', 'out');
  const result = finished(child);
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect(await result).toMatchObject({ stderr: expect.stringContaining('Cannot write out'), status: 2 });
});

test('test skips the pipes in a folder, and does not update one', async () => {
  const { run } = folder();
  const tested = await run('mkfifo pipe.ilv && ln -s pipe.ilv link.ilv && interleave test .');
  expect(tested).toMatchObject({ stdout: expect.stringContaining('1 passed, 0 failed'), status: 0 });
  const updated = await run('interleave test --update pipe.ilv');
  expect(updated).toMatchObject({ stdout: expect.stringContaining('cannot rewrite'), status: 2 });
});
