import { describe, expect, test } from 'vitest';
import { counter, endless, textsOf, writeSkew } from '../support/programs.js';
import { finished, workspace } from '../support/shell.js';

const verdictsOf = ({ properties }) => Object.fromEntries(properties.map((it) => [it.name, it.verdict]));

describe('explore', () => {
  test('gives the sorted outcomes as JSON', async () => {
    expect(await workspace().json(`interleave explore ${writeSkew}`)).toMatchObject({
      status: 0,
      calculus: 'chocola',
      variants: [],
      complete: true,
      determinate: false,
      outcomes: ['[0 1]', '[1 0]', '[1 1]'].map((text) => ({ text, status: 'done' })),
      stats: { states: expect.any(Number), transitions: expect.any(Number), ms: expect.any(Number) },
    });
  });

  test('takes --variant, --set, --lang and standard input', async () => {
    const { json } = workspace({ 'counter.ilv': counter });
    expect(textsOf(await json(`interleave explore ${writeSkew} --variant serializable`))).toEqual([
      '[0 1]',
      '[1 0]',
    ]);
    expect(textsOf(await json('interleave explore counter.ilv --set n=3 --reduction none'))).toEqual(['3']);
    expect(await json('echo "(assert false)" | interleave explore - --lang revisions')).toMatchObject({
      status: 0,
      outcomes: [{ text: 'error:assert', status: 'error' }],
    });
  });

  test("keeps a program's escape codes off the screen", async () => {
    const { run } = workspace({ 'a.ilv': '#lang chocola\n(assert false "\\u001b[2J")' });
    const { stdout } = await run('interleave check a.ilv');
    expect(stdout).toContain('\\u001b[2J');
    expect(stdout).not.toContain('\x1b');
  });
});

describe('check', () => {
  test('passes a racy but correct program, and marks what is promised', async () => {
    const report = await workspace().json(`interleave check ${writeSkew}`);
    expect(report).toMatchObject({ status: 0, complete: true });
    expect(verdictsOf(report)).toMatchObject({ determinacy: 'fails', 'snapshot-isolation': 'holds' });
    const promised = report.properties.filter((it) => it.promised).map(({ name }) => name);
    expect(promised).toContain('snapshot-isolation');
    expect(promised).not.toContain('serializability');
    expect(promised).not.toContain('determinacy');
  });

  test('fails for a property that is named, with an explanation and a trace', async () => {
    const { status, properties } = await workspace().json(
      `interleave check ${writeSkew} --property serializability`,
    );
    expect(status).toBe(1);
    expect(properties).toMatchObject([{ name: 'serializability', verdict: 'fails', anomaly: 'write skew' }]);
    expect(properties[0].explanation).toMatch(/line \d/);
    expect(properties[0].trace).toContainEqual(expect.objectContaining({ thread: 'main', rule: 'atomic' }));
  });

  test('fails for an error, and for a promise that a variant breaks', async () => {
    const { json } = workspace({ 'a.ilv': '#lang chocola\n(assert (choose true false))' });
    expect((await json('interleave check a.ilv')).status).toBe(1);
    const broken = await json(
      'interleave check examples/revisions/fig01-isolation.ilv --variant shared-store',
    );
    expect(broken.status).toBe(1);
    expect(verdictsOf(broken)).toMatchObject({ 'error-freedom': 'holds', 'snapshot-isolation': 'fails' });
  });
});

describe('a search that is cut short', () => {
  test.each([
    ['--max-states 500', 'states'],
    ['--timeout 0.2', 'time'],
    ['--max-memory 30', 'memory'],
  ])('by %s is inconclusive, with what it found', async (limit, reason) => {
    const report = await workspace({ 'a.ilv': endless }, []).json(`interleave explore a.ilv ${limit}`);
    expect(report).toMatchObject({ status: 3, complete: false, cut: { reason } });
    expect(textsOf(report)).toEqual([':early']);
  });

  test("by Node's own heap is inconclusive too", async () => {
    const { json } = workspace({ 'a.ilv': endless }, []);
    const report = await json('NODE_OPTIONS=--max-old-space-size=64 interleave explore a.ilv');
    expect(report).toMatchObject({ status: 3, cut: { reason: 'memory' } });
  });

  test.each(['--max-states 3', '--sample 5 --seed 1'])('by %s never says holds', async (limit) => {
    const report = await workspace().json(`interleave check ${writeSkew} ${limit}`);
    expect(report).toMatchObject({ status: 3, complete: false });
    expect(Object.values(verdictsOf(report))).not.toContain('holds');
  });

  test('in several searches says so once', async () => {
    const { stdout } = await workspace().run(`interleave check ${writeSkew} --max-states 3`);
    expect(stdout.match(/Inconclusive|passed 3 states/g)).toEqual(['Inconclusive', 'passed 3 states']);
  });

  test('by Ctrl-C prints what it found', async () => {
    const announcing = `import { chocola, extend, invariant } from 'interleave';
      const check = () => console.error('searching');
      export default extend(chocola, { properties: [invariant({ name: 'watched', summary: '', check })] });`;
    const { start } = workspace({ 'a.ilv': endless, 'm.js': announcing }, []);
    const child = start('check', 'a.ilv', '--calculus', 'm.js', '--property', 'watched', '--json');
    child.stderr.once('data', () => child.kill('SIGINT'));
    const { stdout, status } = await finished(child);
    expect(status).toBe(3);
    expect(JSON.parse(stdout).properties).toMatchObject([
      { verdict: 'unknown', cut: { reason: 'interrupted' } },
    ]);
  });
});
