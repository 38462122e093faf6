import { expect, test } from 'vitest';
import { parse } from '../workbench/library.js';
import { executionDrawing } from '../workbench/reports/pictures/index.js';
import { counterexample, described, example, witness } from './support/pictures.js';

const isRed = ({ tone }) => tone === 'bad';
const run = (text, outcome) => described({ execution: witness(parse(text), outcome) });

test('Chocola: frames for attempts, and the cycle from each read to the write that it missed', () => {
  const model = example('chocola/write-skew');
  const { groups, edges } = described(counterexample(model, 'serializability'));
  expect(groups).toContainEqual([
    'attempt-1',
    'main: begin',
    'main: read x = 0',
    'main: write y = 1',
    'main: commit',
  ]);
  expect(edges(isRed).sort()).toEqual([
    'main: read x = 0 → other: write x = 1 (read-write)',
    'other: read y = 0 → main: write y = 1 (read-write)',
  ]);
  expect(described({ execution: witness(model, '[0 1]') }).edges(isRed)).toEqual([]);
});

test('Chocola: each message leads to its turn, and a tentative one is dashed', () => {
  const { edges } = run(`#lang chocola
    (def a (spawn (behavior [] [m] nil)))
    (send a 1) (atomic (send a 2))`);
  expect(edges(({ line }) => line === 'solid')).toEqual(['main: send [1] to a → a: turn']);
  expect(edges(({ line }) => line === 'dashed')).toEqual(['main: send [2] to a → a: tentative turn']);
});

test('revisions: segments, forks and joins', () => {
  const { edges } = run(`#lang revisions
    (def x (ref 0)) (def r (rfork (ref-set x 1))) (println @x) (rjoin r)`);
  expect(edges()).toEqual([
    'main: main | new x = 0 → main: get x = 0; print "0"',
    'main: main | new x = 0 → r: r | set x = 1 (fork)',
    'main: get x = 0; print "0" → main: •',
    'r: r | set x = 1 → main: • (join)',
    'main: • → main: finally x = 1',
  ]);
  const skew = described(counterexample(example('revisions/fig07-write-skew'), 'serializability'));
  expect(skew.edges(isRed)).toHaveLength(2);
});

test('LVars: the climb, the lattice round it, and a put that is refused', () => {
  const { edges } = run('#lang lvish (def l (new-lvar :set)) (put l #{1}) (put l #{2}) (freeze l)');
  expect(edges(({ line }) => line === 'bold')).toEqual([
    '⊥ = #{} → #{1} (main puts #{1})',
    '#{1} → #{1 2} | main freezes it (main puts #{2})',
  ]);
  expect(edges(({ line }) => line === 'rung').sort()).toEqual([
    '#{1 2} | main freezes it → ⊤',
    '#{2} → #{1 2} | main freezes it',
    '⊥ = #{} → #{2}',
  ]);
  const conflict = run('#lang lvar (def l (new-lvar :ivar)) (put l 3) (put l 4)');
  expect(conflict.edges(isRed)).toEqual(['3 → ⊤ (main puts 4: error)']);
});

test('SCOOP: requests lead to their handlers, and a deadlock shows the queues and who waits', () => {
  const { nodes, edges, groups } = described(
    counterexample(example('scoop/fig6-query-inner'), 'deadlock-freedom'),
  );
  expect(edges()).toContain('c: (call x add :n 1) → x: run add');
  expect(groups).toContainEqual(['serves c', 'x: run add', 'x: read x :n = 0', 'x: write x :n = 1']);
  expect(nodes).toContain('x: queue of x | c ↦ [] | main ↦ [(add x :n 1), (field x :n), release main]');
  expect(nodes).toContain('main: waits for x to answer its query');
  expect(
    described(counterexample(example('scoop/mutex', 'mailbox'), 'serializability')).edges(isRed),
  ).toHaveLength(2);
});

test.each([[[]], [['stm']]])(
  'MV-RP %j: every version of a node, and dependencies that come and go',
  (variants) => {
    const text = `#lang mvrp (def a (var 1)) (def b (var 5))
    (def s (signal (if (= (depend a) 1) (depend b) 0))) (set! a 2) (set! a 3)`;
    const { nodes, edges } = described({ execution: witness(parse(text, { variants })) });
    expect(nodes).toContain('s (signal) | at first 5 | transaction-4: wrote 0 | transaction-5: no change');
    expect(edges(({ line }) => line === 'dashed')).toEqual([
      expect.stringMatching(/^b \(var\).* → s .*\(dropped\)$/),
    ]);
  },
);

test('MV-RP: the cycle among transactions', () => {
  const { edges } = described(counterexample(example('mvrp/write-skew', 'no-sync'), 'serializability'));
  expect(edges(isRed)).toEqual([expect.stringMatching(/read-write/), expect.stringMatching(/read-write/)]);
});

test("a run with nothing for the calculus's picture gets the plain timeline, with its error", () => {
  expect(run('#lang mvrp (assert (choose false))').nodes).toEqual([
    expect.stringMatching(/^main: choose/),
    expect.stringMatching(/^main: error/),
    'main: error:assert',
  ]);
});

const drawing = ({ execution, explanation }) => executionDrawing(execution, explanation);
const textsOf = (items) => items.flatMap(({ label = [], rows = [] }) => [label, rows].flat());

test.each(['revisions/fig07-write-skew', 'lvish/pair-fill', 'mvrp/write-skew'])(
  'the picture of %s numbers its writes as the trace does',
  (name) => {
    const execution = witness(example(name));
    const { nodes, edges } = drawing({ execution });
    const writes = [
      ...textsOf([...nodes, ...edges])
        .join('\n')
        .matchAll(/(\d+)\. (?:write|set|wrote|\S+ puts) /g),
    ];
    expect(writes.length).toBeGreaterThan(0);
    for (const [, number] of writes) expect(execution.steps[number - 1].rule).toMatch(/set|put|admit|finish/);
  },
);

test('a timeline folds what one thread does in a row, but not a red step', () => {
  const { nodes } = drawing(counterexample(example('chocola/write-skew'), 'serializability'));
  expect(nodes[0].label).toMatch(/^1–3\. new x = 0; new y = 0; fork other$/);
  expect(textsOf(nodes.filter(isRed)).join('\n')).toMatch(/^(\d+\. (read|write) [xy] = \d\n?){4}$/);
});

test('the loop of a livelock is marked, in a timeline and elsewhere', () => {
  const looping = (text) => drawing({ execution: witness(parse(text), 'livelock') });
  const { nodes, edges } = looping('#lang chocola (def x (ref 0)) (while (= (atomic @x) 0) nil)');
  const amber = nodes.filter(({ tone }) => tone === 'warning');
  expect(textsOf(amber).join('\n')).toMatch(/read x = 0.*steps \d–\d again, for ever$/s);
  expect(edges).toMatchObject([{ from: amber.at(-1).id, to: amber[0].id }]);
  const graph = looping('#lang mvrp (def x (var 0)) (while (= (now x) 0) nil)');
  expect(textsOf(graph.nodes)).toContainEqual(expect.stringMatching(/^main: steps .* again, for ever$/));
});

test('MV-RP: a failed assertion is red, with what it had read', () => {
  const model = parse('#lang mvrp (def x (var 0)) (def y (var 0)) (set! x 1) (assert (= (now x) 0))');
  const { nodes } = drawing(counterexample(model, 'error-freedom'));
  expect(nodes.filter(isRed).map(({ label }) => label)).toEqual(['x (var)', 'main: error:assert']);
  const inSignal = drawing(
    counterexample(example('mvrp/glitch-caught-by-assert', 'any-order'), 'error-freedom'),
  );
  expect(inSignal.nodes.filter(isRed).map(({ label }) => label)).toContain('c (signal)');
});
