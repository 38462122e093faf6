import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addJoin, covers, has, hasJoinedChildren, including, isFirstJoin, union } from './joined.js';
import { newTask } from './task.js';

const members = fc.array(fc.nat(12));
const everyNumber = Array.from({ length: 14 }, (_, number) => number);
const rangesOf = (numbers) => numbers.reduce((ranges, number) => including(ranges, number), 0);

test('ranges behave as sets', () => {
  fc.assert(
    fc.property(members, members, fc.nat(13), fc.nat(13), (first, second, start, end) => {
      const both = union(rangesOf(first), rangesOf(second));
      const expected = new Set([...first, ...second]);
      expect(new Set(everyNumber.filter((number) => has(both, number)))).toEqual(expected);
      expect(covers(both, start, end)).toBe(everyNumber.slice(start, end).every((n) => expected.has(n)));
    }),
    { numRuns: 1000, seed: 1 },
  );
});

test('ranges that touch become one', () => {
  expect(rangesOf([3, 1, 2, 6])).toEqual([1, 4, 6, 7]);
  expect(rangesOf([3, 1, 2, 0])).toBe(4);
});

/** A task beside its F_j as the rules keep it. */
function start(parent) {
  const task = newTask(null, parent?.task ?? null);
  const started = { task, joined: new Set(parent?.joined), children: [], isDone: false };
  parent?.children.push(started);
  return started;
}

function join(joiner, target) {
  expect(isFirstJoin(joiner.task, target.task)).toBe(!joiner.joined.has(target));
  if (joiner.joined.has(target)) return;
  addJoin(joiner.task, target.task);
  joiner.joined = new Set([...joiner.joined, ...target.joined, target]);
}

function finish(model) {
  const isReady = model.children.every((child) => model.joined.has(child));
  expect(hasJoinedChildren(model.task, 0)).toBe(isReady);
  model.isDone = isReady && model.task.parent !== null;
}

test('the short form of F_j agrees with the set, whoever joins whom', () => {
  const step = fc.tuple(fc.constantFrom('fork', 'finish', 'join', 'join'), fc.nat(), fc.nat());
  fc.assert(
    fc.property(fc.array(step, { minLength: 80, maxLength: 120 }), (steps) => {
      const all = [start(null)];
      for (const [action, who, whom] of steps) {
        const running = all.filter(({ isDone }) => !isDone);
        const done = all.filter(({ isDone }) => isDone);
        const mover = running[who % running.length];
        if (action === 'fork') all.push(start(mover));
        else if (action === 'finish') finish(mover);
        else if (done.length > 0) join(mover, done[whom % done.length]);
      }
    }),
    { numRuns: 200, seed: 1 },
  );
});

test('a task of another turn is never merged', () => {
  const [here, there] = [start(null), start(null)];
  const [near, far] = [start(here), start(there)];
  expect([near, far].map(({ task }) => isFirstJoin(here.task, task))).toEqual([true, false]);
});
