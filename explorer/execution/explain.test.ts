import { expect, it } from 'vitest';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { cells, polling, race, runTurns } from '../../test/support/cells.js';
import { accepted } from '../../test/support/syntax.js';
import { explainViolation } from './violations.js';

function explain(name, execution, other = null) {
  return explainViolation(accepted(findProperty(cells, name)), execution, other);
}

it('says where two executions with different outcomes part', () => {
  const [early, late] = ['main main main t main', 'main main t main main'].map((turns) =>
    runTurns(race, turns),
  );
  expect(explain('determinacy', early, late).summary).toMatchInlineSnapshot(
    `"One execution ends in 0 and another in 1. In the first, main's load (line 3) comes before t's store (line 2); in the second it does not. So main's @x (line 3) gives 0 in the first and 1 in the second."`,
  );
  expect(explain('determinacy', early, early)).toBeNull();
});

it('counts all errors as one outcome, and none for quasi-determinacy', () => {
  const program = '((choose #(/ 1 0) #(inc nil) #(inc 1)))';
  const [division, type, done] = ['main:0 main', 'main:1 main', 'main:2'].map((turns) =>
    runTurns(program, turns),
  );
  expect(explain('determinacy', division, type)).toBeNull();
  expect(explain('determinacy', division, done).anomaly).toBe('nondeterminism');
  expect(explain('quasi-determinacy', division, done)).toBeNull();
});

it('names the thread, the line and the message of an error', () => {
  const execution = runTurns('(def t\n (fork (/ 1 0)))', 'main t');
  expect(explain('error-freedom', execution).summary).toMatchInlineSnapshot(
    `"t raises error:arithmetic (line 2): / cannot divide by zero."`,
  );
});

it('says what each thread of a deadlock waits for', () => {
  const program =
    '(def c (cell nil))\n(def a (fork (join @c)))\n(def b (fork (join a)))\n(store c b)\n(join b)';
  expect(explain('deadlock-freedom', runTurns(program, 'main main main main a'))).toMatchInlineSnapshot(`
    {
      "anomaly": "deadlock",
      "evidence": [],
      "summary": "No thread can move: main waits for b to finish (line 5); a waits for b to finish (line 2); b waits for a to finish (line 3).",
    }
  `);
});

it('says what repeats in an infinite execution, and who is passed over', () => {
  const execution = runTurns(polling, 'main main main main');
  execution.closeLoop({ start: 2, isLivelock: false });
  expect(explain('termination', execution).summary).toMatchInlineSnapshot(
    `"Steps 3 to 4 can be taken again for ever: main repeats load and cell at line 3. This schedule never gives t a turn."`,
  );
  expect(explain('deadlock-freedom', execution)).toBeNull();
});

it('says who waits beside a livelock', () => {
  const execution = runTurns('(def t (fork (loop [] (recur))))\n(join t)', 'main t');
  execution.closeLoop({ start: 1, isLivelock: true });
  expect(explain('deadlock-freedom', execution)).toMatchInlineSnapshot(`
    {
      "anomaly": "livelock",
      "evidence": [
        {
          "text": "main waits for t to finish (line 2)",
        },
      ],
      "summary": "Step 2 can be taken again for ever: t repeats spin at line 1. From there no schedule ends the program.",
    }
  `);
});

it("finds the fault of a calculus's monitor or invariant, if there is one", () => {
  const execution = runTurns('(store (cell 0) nil)', 'main');
  const summaries = () => ['no-nil-stored', 'no-zero'].map((name) => explain(name, execution)?.summary);
  expect(summaries()).toEqual([undefined, 'a cell holds 0.']);
  execution.take(execution.enabled()[0]);
  expect(summaries()).toEqual(['nil was stored.', undefined]);
});

it('passes over steps whose order changes nothing, and finds a race that only the end shows', () => {
  const program = '(def x (cell 0))\n(def t (fork (store x 0)\n(println :t)))\n(store x 0)\n(println :main)';
  const [first, second] = ['main main t main t main', 'main main main t main t'].map((turns) =>
    runTurns(program, turns),
  );
  expect(explain('determinacy', first, second).summary).toContain(
    "t's println (line 3) comes before main's println (line 5)",
  );
});

it('blames no race for a free choice', () => {
  const program = '(def x (cell 0)) (fork (store x 0)) @x (choose 1 2)';
  const [first, second] = ['main main thread-1 main main:0', 'main main main thread-1 main:1'].map((turns) =>
    runTurns(program, turns),
  );
  expect(explain('determinacy', first, second).summary).toMatch(/in 2\. They part at main's \(choose 1 2\)/);
});
