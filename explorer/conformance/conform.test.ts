import { describe, expect, test } from 'vitest';
import { conform, parse, replay } from '../../workbench/library.js';

/** Each row is `thread op result`, or an outcome after `=`. */
function history(observes, rows, aborted = 'omitted') {
  const lines = rows.map((row) => {
    if (row.startsWith('= ')) return { outcome: row.slice(2) };
    const [thread, op, ...result] = row.split(' ');
    return { thread, op, result: result.join(' ') };
  });
  const header = { format: 'interleave-history', version: 1, observes, aborted };
  return [header, ...lines].map((line) => JSON.stringify(line)).join('\n');
}

function counter(body = '(alter x inc)', variants = []) {
  const text = `(def x (ref 0)) (mapv join [(fork (atomic ${body})) (fork (atomic ${body}))]) x`;
  return parse(text, { lang: 'chocola', variants });
}

const inTurn = ['main/1 deref 1', 'main/2 deref 0', '= 2'];

describe.each([undefined, 'none'])('with the reduction %s', (reduction) => {
  const judge = (rows, model = counter(), aborted = 'omitted') =>
    conform(model, history(['deref'], rows, aborted), { reduction });

  test('the order of different threads does not count, and the execution replays', () => {
    const { conforms, saved } = judge(inTurn);
    expect([conforms, saved.outcome, replay(saved).unconfirmed]).toEqual([true, '2', null]);
  });

  test.each([
    [['main/1 deref 1', 'main/2 deref 5', '= 2'], 3, /deref → 0/],
    [['main/1 deref 0', 'main/2 deref 1', '= 3'], 4, /the outcome 2/],
    [['main/1 deref 0', '= 2'], 3, /main\/2 goes on to deref/],
    [['main/3 deref 0'], 2, /no thread main\/3/],
  ])('%j is rejected at line %i', (rows, line, allowed) => {
    const { conforms, unexplained } = judge(rows);
    expect([conforms, unexplained.line]).toEqual([false, line]);
    expect(unexplained.allowed.join()).toMatch(allowed);
  });

  test('a lost update is rejected', () => {
    const { conforms, unexplained } = judge(['main/1 deref 0', 'main/2 deref 0', '= 1']);
    expect(conforms).toBe(false);
    expect(unexplained.allowed.join()).toMatch(/aborts by commit-retry|deref → 1/);
  });

  test('write skew needs overlapping attempts, which serializable forbids', () => {
    const text = `(def x (ref 0)) (def y (ref 0))
      (mapv join [(fork (atomic (ref-set y (inc @x)))) (fork (atomic (ref-set x (inc @y))))]) [x y]`;
    const skew = (variants) =>
      judge(['main/1 deref 0', 'main/2 deref 0', '= [1 1]'], parse(text, { lang: 'chocola', variants }));
    expect([skew([]).conforms, skew(['serializable']).conforms]).toEqual([true, false]);
  });

  test('a read of a handle does not say when it was made', () => {
    const text = `(def a (ref 1)) (def b (ref 2)) (def p (ref a))
      (def writer (fork (atomic (ref-set p b)))) (def seen (atomic @p)) (join writer) seen`;
    const ending = (outcome) =>
      judge(['main deref #ref', `= ${outcome}`], parse(text, { lang: 'chocola' })).conforms;
    expect([1, 2, 3].map(ending)).toEqual([true, true, false]);
  });

  test('in a prefix, a thread goes on past its last line', () => {
    expect(judge(['main/1 deref 1']).conforms).toBe(true);
    expect(judge(['main/1 deref 2']).conforms).toBe(false);
  });

  test('an aborted attempt has lines only if they are listed', () => {
    const retried = ['main/1 deref 0', ...inTurn];
    expect([judge(retried, counter(), 'listed').conforms, judge(retried).conforms]).toEqual([true, false]);
  });

  test('an omitted abort is inferred from what it printed', () => {
    const model = counter('(println (alter x inc))');
    const printing = (lines) => judge([...inTurn.slice(0, 2), `= 2 prints ${lines}`], model).conforms;
    expect([printing('["1" "1" "2"]'), printing('["1" "2" "2"]')]).toEqual([true, false]);
  });
});

test('a claim of safety does not fix the order of two reevaluations in one thread', () => {
  const model = parse(
    '#lang mvrp\n(def x (var 1)) (def y (var 2)) (signal @x) (signal @y) (update! x 3 y 4)',
  );
  const conforms = (results) =>
    conform(model, history(['deref'], [...results.map((result) => `main deref ${result}`), '= nil']))
      .conforms;
  expect(
    [
      [1, 2, 3, 4],
      [1, 2, 4, 3],
      [2, 1, 3, 4],
    ].map(conforms),
  ).toEqual([true, true, false]);
});

test('a callback is known by its event, and a loop of safe steps holds nobody up', () => {
  const model = parse(`#lang lvish
    (def l (new-lvar :set))
    (def cold (new-lvar :set))
    (fork (while (freeze cold)))
    (add-handler l :deltas (fn [event] (choose event 0)))
    (put l #{1 2})`);
  const conforms = (row) => conform(model, history(['choose'], [row]), { maxStates: 500 }).conforms;
  expect(['main/handler-1/2 choose 2', 'main/handler-1/2 choose 1'].map(conforms)).toEqual([true, false]);
});

test('a search that is cut decides nothing', () => {
  const report = conform(counter(), history(['deref'], inTurn), { maxStates: 1 });
  expect(report).toMatchObject({ conforms: null, cut: { reason: 'states' }, saved: null });
});

test('a byte order mark, CRLF and blank lines are read, and lines keep their numbers', () => {
  const text = `\ufeff${history(['deref'], ['main/1 deref 7']).replaceAll('\n', '\r\n\r\n')}\r\n`;
  expect(conform(counter(), text).unexplained.line).toBe(3);
});

test.each([
  ['', /empty/],
  ['{"thread":"main"}', /line 1: A history starts with/],
  [history(['deref'], []).replace('1', '2'), /line 1: "version" must be 1/],
  [history(['derf'], []), /line 1: chocola has no operation derf.*deref/],
  [`${history(['deref'], [])}\n{"thread":`, /line 2: This is not JSON/],
  [
    `${history(['deref'], [])}\n{"thread":"main","op":"deref","result":1}`,
    /line 2: "result" must be a string/,
  ],
  [
    `${history(['deref'], [])}\n{"thread":"main","op":"deref","value":"1"}`,
    /line 2: There is no field "value"/,
  ],
  [history(['deref'], ['t1 deref 0']), /line 2: "thread" must be the name/],
  [history(['deref'], ['main ref-set 0']), /line 2: "observes" does not list ref-set/],
  [history(['deref'], ['= 2', 'main deref 0']), /line 3: Nothing may follow/],
])('malformed history %# is refused', (text, message) => {
  expect(() => conform(counter(), text)).toThrow(message);
});
