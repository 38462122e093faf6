import { existsSync, readFileSync } from 'node:fs';
import { instance } from '@viz-js/viz';
import { expect, test } from 'vitest';
import { workspace } from '../support/shell.js';

const entities = { lt: '<', gt: '>', amp: '&', quot: '"' };

/** The lines of text that an SVG shows. */
function textsOf(svg) {
  const decoded = (_, code, name) => (code ? String.fromCodePoint(Number(code)) : entities[name]);
  return [...svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map(([, text]) =>
    text.replace(/&(?:#(\d+)|(\w+));/g, decoded),
  );
}

const awkward = ['</script>', '"];', '\\input{x}', '\\N\\l\\', '&lt;&#65;', '{a|<b>}', 'λ漢😀'];
const literals = awkward.map((text) => JSON.stringify(text));
const each = (body) => `(doseq [s [${literals.join(' ')}]] ${body})`;

test.each([
  ['edges and outcomes', `#lang chocola (choose ${literals.join(' ')})`, 'states'],
  ['a timeline', `#lang chocola (def x (ref 0)) (atomic ${each('(ref-set x s)')})`, 'execution'],
  ['tables', `#lang mvrp (def x (var 0)) ${each('(set! x s)')}`, 'execution'],
])("a program's strings stay text in %s", async (_, program, view) => {
  const { run, path } = workspace({ 'a.ilv': program }, []);
  const command = `interleave graph a.ilv --view ${view}`;
  const { stdout: dot, stderr, status } = await run(`${command} -o a.svg > /dev/null && ${command}`);
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  // The page draws the same DOT with a newer Graphviz.
  for (const svg of [
    readFileSync(path('a.svg'), 'utf8'),
    (await instance()).renderString(dot, { format: 'svg' }),
  ]) {
    expect(svg).not.toMatch(/<\/script|<b>/);
    for (const literal of literals) expect(textsOf(svg)).toContainEqual(expect.stringContaining(literal));
  }
});

test('the status says what was found, and nothing is written without a picture', async () => {
  const { run, path } = workspace();
  const graph = (options) => run(`interleave graph examples/chocola/write-skew.ilv ${options}`);
  expect(await graph('--property serializability')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/red path/),
  });
  expect(await graph('--property error-freedom -o holds.dot')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/holds/),
  });
  expect(readFileSync(path('holds.dot'), 'utf8')).toMatch(/^digraph/);
  expect(await graph('--outcome 7 -o no.svg')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/No execution ends in 7/),
  });
  expect(await graph('--max-states 5 -o no.svg')).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/more than 5 states/),
  });
  expect(existsSync(path('no.svg'))).toBe(false);
  expect(await graph('-o a.png')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\.svg or \.dot/),
  });
});

test("a user's calculus gets the plain timeline, its own picture, or the blame for a faulty one", async () => {
  const module = (picture) =>
    `import { chocola } from 'interleave'; export default { ...chocola, picture: ${picture} };`;
  const painter = (to) =>
    `() => ({ layout: 'up', nodes: [{ id: 'a', label: 'mine' }], edges: [{ from: 'a', to: '${to}' }] })`;
  const files = {
    'none.mjs': module('undefined'),
    'own.mjs': module(painter('a')),
    'bad.mjs': module(painter('b')),
  };
  const { run } = workspace({ ...files, 'a.ilv': '#lang chocola (ref 1)' }, []);
  const graph = (name) => run(`interleave graph a.ilv --view execution --calculus ${name}.mjs`);
  expect((await graph('none')).stdout).toContain('1. ref');
  expect((await graph('own')).stdout).toContain('mine');
  expect(await graph('bad')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/picture of chocola failed: no node has the id b/),
  });
});

test('--json gives the picture as data, also beside a file that has no tooltips', async () => {
  const { json, path } = workspace({ 'a.ilv': '#lang chocola (choose 1 2)' }, []);
  const report = await json('interleave graph a.ilv --view path --outcome 2 -o a.svg');
  expect(report).toMatchObject({ calculus: 'chocola', view: 'path', states: null });
  expect(report.nodes.map(({ label }) => label)).toEqual(['start', '2', 'or main: choose 1']);
  expect(readFileSync(path('a.svg'), 'utf8')).not.toContain('<title>');
  expect(await json('interleave graph a.ilv --outcome 3')).toMatchObject({ found: false });
});
