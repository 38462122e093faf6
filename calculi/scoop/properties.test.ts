import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { replace } from '../../core/calculus/helper.js';
import type { Variant } from '../../core/calculus/variant.js';
import { Execution } from '../../explorer/execution/execution.js';
import { findFault } from '../../explorer/execution/find-fault.js';
import { modelFor, verdictOn } from '../../test/support/scoop.js';
import { generator } from './generator/text.js';
import { log } from './helpers.js';
import { scoop } from './index.js';
import { conflictCycle } from './properties/conflict-graph.js';
import { serializability } from './properties/serializability.js';
import { noNestedReservation, noRemoteQuery } from './theorems.js';

const example = (name: string) =>
  readFileSync(new URL(`../../examples/scoop/${name}.ilv`, import.meta.url), 'utf8');

function explanation(text: string, variants: string[], property: string, calculus = scoop) {
  return verdictOn(modelFor(text, { variants }, calculus), property).counterexample?.().explanation;
}

/** Each body is run by a client of its own. */
function clients(...bodies: string[]) {
  const started = bodies.map(
    (body) => `(let [c (create-separate {})] (separate [c] (call c (fn [_] ${body}))))`,
  );
  return `(def x (create-separate {:a 0 :b 0})) (def y (create-separate {:a 0 :b 0})) ${started.join('\n')}`;
}

/** `r:a w:b` is a block on x that reads :a and writes :b. */
function block(accesses: string) {
  const requests = accesses
    .replace(/r(:\w)/g, '(call x field $1)')
    .replace(/w(:\w)/g, '(call x set-field! $1 1)');
  return `(separate [x] ${requests})`;
}

describe('call-order', () => {
  it('names the request that came between', () => {
    expect(explanation(example('fig1-two-interleavings'), ['mailbox'], 'call-order')?.summary).toMatch(
      /logged \(call x note :\w+\) \(line \d\) and then .* but between the two x took \(call x note :\w+\)/,
    );
  });

  it('lets another client in between two blocks', () => {
    const text = clients(`${block('w:a')} ${block('w:a')}`, block('w:a'));
    expect(verdictOn(modelFor(text, { variants: ['mailbox'] }), 'call-order').verdict).toBe('holds');
  });

  it('catches private queues that are stacks', () => {
    const pushing = () => (queue, client, requests) =>
      queue.map((each) =>
        each.client === client ? { ...each, requests: [...requests, ...each.requests] } : each,
      );
    const stacks: Variant = { name: 'stacks', summary: '', helpers: [replace(log, pushing)] };
    const found = explanation(clients(block('w:a w:b')), ['stacks'], 'call-order', {
      ...scoop,
      variants: [stacks],
    });
    expect(found?.anomaly).toBe('reordered requests');
  });
});

describe('race-freedom', () => {
  it('says who races, and in what role', () => {
    const summary = explanation(
      example('query-body-calls-itself'),
      ['client-query'],
      'race-freedom',
    )?.summary;
    expect(summary).toContain(
      'main is about to read field :v of x (line 5) while x is about to write it (line 5)',
    );
    expect(summary).toContain('main is running the function of its own query on x');
  });

  it.each([
    ['(query x field :a)', '(call x set-field! :a 1)', 'fails'],
    ['(query x field :a)', '(call x set-field! :b 1)', 'holds'],
    ['(query x field :a)', '(call x field :a)', 'holds'],
    ['(query x field :c)', '(call x set-field! :c 1)', 'holds'],
    ['(field x :a)', '(call x set-field! :a 1)', 'holds'],
  ])('of %s beside %s %s', (first, second, verdict) => {
    const text = clients(`(separate [x] ${first})`, `(separate [x] ${second})`);
    expect(verdictOn(modelFor(text, { variants: ['mailbox', 'client-query'] }), 'race-freedom').verdict).toBe(
      verdict,
    );
  });
});

describe('serializability', () => {
  it.each([
    ['r:a w:a', 'w:a', 'lost update'],
    ['r:a r:a', 'w:a', 'non-repeatable read'],
    ['w:a w:a', 'r:a', 'intermediate read'],
    ['r:a r:b', 'w:a w:b', 'read skew'],
    ['r:a w:b', 'r:b w:a', 'write skew'],
    ['w:a w:b', 'w:b w:a', 'write cycle'],
    ['r:a w:b', 'r:a r:b', undefined],
  ])('of %s beside %s under mailbox: %s', (first, second, anomaly) => {
    expect(explanation(clients(block(first), block(second)), ['mailbox'], 'serializability')?.anomaly).toBe(
      anomaly,
    );
  });

  it('keeps a path through transactions that have finished', () => {
    const text = clients(
      block('r:a w:b'),
      '(separate [x y] (call x set-field! :a 1) (call y set-field! :a 1))',
      '(separate [x y] (call y field :a) (call x field :b))',
    );
    expect(explanation(text, ['mailbox'], 'serializability')?.cycle).toHaveLength(3);
  });

  it('counts the blocks that a request opens as transactions of their own', () => {
    const twice = '(separate [y] (query y (fn [_] (dotimes [_ 2] (separate [x] (call x set-field! :a 1))))))';
    const text = clients(twice, block('w:a'));
    const verdicts = [[], ['sync-elision'], ['client-query']].map(
      (variants) => verdictOn(modelFor(text, { variants }), 'serializability').verdict,
    );
    expect(verdicts).toEqual(['holds', 'holds', 'fails']);
  });

  it('agrees with a graph that forgets nothing', () => {
    const choices = fc.array(fc.nat(), { minLength: 200, maxLength: 200 });
    const accesses = fc.array(fc.constantFrom('r:a', 'w:a', 'r:b', 'w:b'), { minLength: 1, maxLength: 3 });
    const dense = fc.array(
      accesses.map((each) => block(each.join(' '))),
      { minLength: 3, maxLength: 4 },
    );
    const programs = fc.oneof(
      { weight: 1, arbitrary: generator(fc) },
      { weight: 3, arbitrary: dense.map((bodies) => clients(...bodies)) },
    );
    const cyclic = fc
      .sample(fc.tuple(programs, choices), { seed: 1, numRuns: 180 })
      .filter(([text, schedule]) => {
        const execution = Execution.start(modelFor(text, { variants: ['mailbox'] }));
        for (const choice of schedule) {
          const step = execution.enabled()[choice % execution.enabled().length];
          if (step !== undefined) execution.take(step);
        }
        const hasCycle = conflictCycle(execution.story()) !== undefined;
        expect(findFault(serializability, execution) !== null, text).toBe(hasCycle);
        return hasCycle;
      });
    expect(cyclic.length).toBeGreaterThan(8);
  });
});

describe('the premises of the theorems', () => {
  it.each([
    ['fig5-multi-reservation', noNestedReservation, 'holds'],
    ['reentry', noNestedReservation, 'holds'],
    ['query-body-reserves', noNestedReservation, 'holds'],
    ['fig5-nested-reservation', noNestedReservation, 'fails'],
    ['own-handler', noRemoteQuery, 'holds'],
    ['mutex', noRemoteQuery, 'fails'],
  ])('judge %s', (name, premise, verdict) => {
    expect(verdictOn(modelFor(example(name)), premise).verdict).toBe(verdict);
  });
});
