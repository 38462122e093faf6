import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Name } from '../../../core/calculus/name.js';
import { Violation } from '../../../core/calculus/property.js';
import { check, parse } from '../../../index.js';
import { lemmaHolds } from '../../../test/support/lemmas.js';
import { completionOrder } from './completion-order.js';
import { conflictOrder } from './conflict-order.js';
import { glitchFreedom } from './glitch-freedom.js';
import { serializability, snapshotIsolation } from './isolation.js';

const main = Name.root('thread');
const vars = [main.child('var', 0), main.child('var', 1)];

/** Three threads take turns. A read gets any write so far, and a write follows a read, as in the rules. */
function historyOf(moves) {
  const events = [];
  const transactions = [];
  const running = new Map();
  const writers = vars.map(() => [null]);
  const complete = (thread) => {
    events.push({ type: 'complete', transaction: running.get(thread).name, dependencies: [] });
    running.get(thread).end = events.length;
    running.delete(thread);
  };
  for (const { thread, at, back, writes, ends } of moves) {
    if (!running.has(thread)) {
      const name = main.child('transaction', transactions.length);
      running.set(thread, { name, start: events.length + 1, reads: [], writes: [] });
      transactions.push(running.get(thread));
      events.push({ type: 'begin', transaction: name });
    }
    const own = running.get(thread);
    const source = writers[at].filter((writer) => writer !== own.name).at(-1 - back) ?? null;
    own.reads.push([at, source]);
    events.push({ type: 'read', transaction: own.name, node: vars[at], age: 'old', source });
    if (writes) {
      own.writes.push(at);
      writers[at].push(own.name);
      events.push({ type: 'write', transaction: own.name, node: vars[at] });
    }
    if (ends && thread !== 0) complete(thread);
  }
  for (const thread of [...running.keys()].reverse()) complete(thread);
  return { events, transactions };
}

/** Tries every order of starts and commits, and forgets nothing. */
function hasOrder(waiting, open, writers, mayOverlap) {
  if (waiting.length + open.length === 0) return true;
  const without = (list, item) => list.filter((other) => other !== item);
  const mayStart = (next) =>
    [...waiting, ...open].every((other) => other.end > next.start) &&
    open.every((other) => mayOverlap && !other.writes.some((at) => next.writes.includes(at))) &&
    next.reads.every(([at, source]) => writers[at] === source);
  const written = (next) => writers.map((writer, at) => (next.writes.includes(at) ? next.name : writer));
  return (
    open.some((next) => hasOrder(waiting, without(open, next), written(next), mayOverlap)) ||
    waiting.some(
      (next) => mayStart(next) && hasOrder(without(waiting, next), [...open, next], writers, mayOverlap),
    )
  );
}

function passes(monitor, events) {
  let memory = monitor.initial;
  for (const event of events) {
    memory = monitor.observe(memory, event, { use: ({ standard }) => standard });
    if (memory instanceof Violation) return false;
  }
  return true;
}

const move = fc.record({
  thread: fc.constantFrom(1, 2, 1, 2, 0),
  at: fc.nat(1),
  back: fc.constantFrom(0, 0, 0, 1),
  writes: fc.constantFrom(false, false, false, true),
  ends: fc.constantFrom(true, true, false),
});

it('judges as a search of all orders of the whole history does', () => {
  const verdicts = new Set();
  // Thread 0 stays under way throughout, so the log is pruned but never emptied.
  const opening = { thread: 0, at: 0, back: 0, writes: false };
  for (const moves of fc.sample(fc.array(move, { minLength: 4, maxLength: 9 }), { seed: 1, numRuns: 1200 })) {
    const { events, transactions } = historyOf([opening, ...moves]);
    const expected = [false, true].map((mayOverlap) => hasOrder(transactions, [], [null, null], mayOverlap));
    expect([passes(serializability, events), passes(snapshotIsolation, events)]).toEqual(expected);
    verdicts.add(expected.join());
  }
  expect([...verdicts].sort()).toEqual(['false,false', 'false,true', 'true,true']);
});

it('takes the order of completion for a proof only where there is an order', () => {
  const verdicts = new Set();
  const opening = { thread: 0, at: 0, back: 0, writes: false };
  for (const moves of fc.sample(fc.array(move, { minLength: 2, maxLength: 9 }), { seed: 2, numRuns: 3000 })) {
    const { events, transactions } = historyOf([opening, ...moves]);
    const isProved = passes(completionOrder, events);
    if (isProved) expect(hasOrder(transactions, [], [null, null], false)).toBe(true);
    verdicts.add(isProved);
  }
  expect(verdicts.size).toBe(2);
});

it('takes the order of conflicts for a proof only where there is an order, and no glitch', () => {
  const verdicts = new Set();
  const busy = fc.tuple(move, fc.boolean()).map(([drawn, writes]) => ({ ...drawn, writes }));
  const reader = main.child('signal', 0);
  for (const moves of fc.sample(fc.array(busy, { minLength: 2, maxLength: 7 }), { seed: 3, numRuns: 1500 })) {
    const history = historyOf(moves);
    // Each write has a value of its own. A read that no write follows is one of an evaluation.
    const events = history.events.map((event, at) => {
      if (event.type === 'write') return { ...event, value: event.transaction };
      const isNew = event.type === 'read' && history.events[at + 1]?.type !== 'write';
      return { ...event, value: event.source, reader: null, ...(isNew && { age: 'new', reader }) };
    });
    const isProved = lemmaHolds(conflictOrder, main, events, 'done');
    if (isProved) expect(hasOrder(history.transactions, [], [null, null], false)).toBe(true);
    verdicts.add(isProved);
    const glitch = events.findIndex((_event, at) => !passes(glitchFreedom, events.slice(0, at + 1)));
    if (glitch < 0) continue;
    expect(lemmaHolds({ ...conflictOrder, acceptsEnd: undefined }, main, events.slice(0, glitch + 1))).toBe(
      false,
    );
    verdicts.add('glitch');
  }
  expect(verdicts.size).toBe(3);
});

it('the lemma claims nothing false of a transaction that reads its private copy twice', () => {
  const text =
    '#lang mvrp\n(def y (var 0)) (def t (fork (transaction [] [(now y) (now y)]))) (set! y 1) (join t)';
  const report = check(parse(text, { variants: ['stm'] }), {
    properties: ['serializability'],
    reduction: 'audit',
  });
  expect([report.verdict, report.audit.verdict]).toEqual(['holds', 'clean']);
});

it.each(['(set! y 1)', '(now x)'])('judges any number of updates beside one slow %s', (slow) => {
  const updates = '(def x (var 0)) (def y (var 0))';
  const model = parse(
    `#lang mvrp\n${updates} (def t (fork ${slow})) (dotimes [i 66] (set! x i)) (join t) nil`,
  );
  expect(check(model, { properties: ['serializability'] }).verdict).toBe('holds');
});
