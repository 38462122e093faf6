import { describe, expect, it } from 'vitest';
import { cells, polling, race, runTurns } from '../../test/support/cells.js';
import { accepted } from '../../test/support/syntax.js';
import { replayTrace, saveTrace } from './saved-trace.js';

const replay = (trace) => replayTrace(typeof trace === 'string' ? trace : JSON.stringify(trace), [cells]);
const late = runTurns(race, 'main main t main main');
const saved = saveTrace(late);
const looping = {
  ...saveTrace(runTurns(polling, 'main main main main')),
  loop: { from: 3, livelock: false },
};

describe('a saved trace', () => {
  it('replays to the same steps', () => {
    expect(JSON.stringify(accepted(replay(saved)).execution.steps)).toBe(JSON.stringify(late.steps));
  });

  it('keeps choices and the values given by --set', () => {
    const execution = runTurns('(def n 1) (choose 0 n)', 'main:1', { set: { n: '7' } });
    expect(accepted(replay(saveTrace(execution))).execution.outcome().text).toBe('7');
  });

  it('has its violation worked out again', () => {
    const other = runTurns(race, 'main main main t main');
    const { explanation } = accepted(replay(saveTrace(late, { property: 'determinacy', other })));
    expect(explanation.anomaly).toBe('nondeterminism');
  });

  it('closes a loop that leaves garbage behind', () => {
    expect(accepted(replay(looping)).execution.loop).toEqual({ start: 2, isLivelock: false });
  });

  it('confirms a livelock', () => {
    const execution = runTurns('(def x (cell 0)) (while true @x)', 'main main');
    execution.closeLoop({ start: 1, isLivelock: true });
    const replayed = accepted(replay(saveTrace(execution)));
    expect([replayed.execution.outcome().text, replayed.unconfirmed]).toEqual(['livelock', null]);
  });
});

it.each([
  ['{"format": "interl', /not JSON/],
  ['[]', /not a saved trace/],
  [{ ...saved, version: 2 }, /version 2.*newer/],
  [{ ...saved, steps: [{ thread: 'main', rule: 3 }] }, /malformed at steps\[0\]\.rule/],
  [{ ...saved, steps: [{ ...saved.steps[0], result: '999' }] }, /steps\[0\]: a step has no field "result"/],
  [{ ...saved, calculus: 'cell' }, /no language named cell/],
  [{ ...saved, variants: ['lazy'] }, /no variant named lazy/],
  [{ ...saved, property: 'determinism' }, /no property named determinism/],
  [{ ...saved, source: { name: 'a.ilv', text: '(' } }, /\(/],
])('malformed trace %# is refused', (trace, message) => {
  expect(replay(trace).left).toMatchObject({ kind: 'malformed', message: expect.stringMatching(message) });
});

it.each([
  [{ ...saved, steps: saved.steps.slice(1) }, /Step 1, fork by main, is not enabled.*cell by main/],
  [{ ...saved, steps: [...saved.steps, saved.steps[0]] }, /Step 6.*already ended in 1/],
  [{ ...saved, steps: saved.steps.slice(0, 2) }, /has not ended/],
  [{ ...saved, outcome: '0' }, /claims the outcome 0, but its steps end in 1/],
  [{ ...saved, property: 'error-freedom' }, /do not break it/],
  [{ ...saved, property: 'determinacy' }, /two executions/],
  [{ ...looping, loop: { from: 2, livelock: false } }, /does not lead back/],
  [{ ...looping, loop: { from: 99, livelock: false } }, /does not lead back/],
  [{ ...looping, loop: { from: 3, livelock: true }, outcome: 'livelock' }, /can go on to nil/],
])('false claim %# is refuted', (trace, message) => {
  expect(replay(trace).left).toMatchObject({ kind: 'mismatch', message: expect.stringMatching(message) });
});
