import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { explore, extend, Operation, Primitive, parse, rule, scoop, scoopParts } from '../../index.js';

const { premises, heldHandlerOf, logRequests } = scoopParts;

/** `(ping x)` logs a call that does nothing. */
const ping = new Operation('ping', [1, 1]);
const nothing = new Primitive('nothing', [1, 1], () => null);
const pinging = {
  operations: [ping],
  rules: [
    rule({
      name: 'ping',
      at: ping,
      premises: [premises.remote],
      apply(state, thread, [object]) {
        const request = { kind: 'call', sender: thread, callee: nothing, args: [object], site: null };
        return logRequests(state, thread, heldHandlerOf(state, thread, object), [request]).resume(
          thread,
          true,
        );
      },
    }),
  ],
};

function outcomesOf(text, calculus, variants = []) {
  const model = parse(`#lang scoop\n${text}`, { calculi: [calculus], variants });
  return explore(model, { maxStates: 3000 }).outcomes.map((outcome) => outcome.text);
}

it.each([[[]], [['mailbox']]])('takes a new kind of request, built from its parts, under %j', (variants) => {
  const extended = extend(scoop, pinging);
  const x = '(def x (create-separate {}))';
  expect(outcomesOf(`${x} (separate [x] (ping x))`, extended, variants)).toEqual(['true']);
  expect(outcomesOf(`${x} (ping x)`, extended, variants)).toEqual(['error:not-reserved']);
});

it.each([
  ['block', ({ object, field, number }) => `(do :snippet (query ${object} set-field! ${field} ${number}))`],
  ['request', ({ object, field, number }) => `(do :snippet (set-field! ${object} ${field} ${number}))`],
])(
  'generates programs in which a snippet for a %s is allowed to do what that place promises',
  (place, write) => {
    const sampleWith = (writer) =>
      fc.sample(extend(scoop, { snippets: [{ place, write: writer }] }).generator(fc), {
        seed: 1,
        numRuns: 25,
      });
    const errorsIn = (text) =>
      outcomesOf(text, scoop).filter((outcome) => /reserved|handler|field|type/.test(outcome));
    const [written, blank] = [sampleWith(write), sampleWith(() => 'nil')];
    expect(written.filter((text) => text.includes(':snippet')).length).toBeGreaterThan(written.length / 3);
    expect(written.filter((text, at) => errorsIn(text).length > errorsIn(blank[at]).length)).toEqual([]);
  },
);

it('reserves as the default rules do once lock-based has lost its premise', () => {
  const crossed = `
    (def x (create-separate {}))
    (def y (create-separate {}))
    (def c (create-separate {}))
    (separate [c] (call c (fn [_] (separate [y] (separate [x] 1)))))
    (separate [x] (separate [y] 2))`;
  expect(outcomesOf(crossed, scoop, ['lock-based'])).toEqual(['2', 'deadlock']);
  expect(outcomesOf(crossed, scoop, ['lock-based', 'drop:separate.unlocked'])).toEqual(['2']);
});
