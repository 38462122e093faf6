import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { explore } from '../../explorer/explore.js';
import { modelFor, outcomesOf, verdictOn } from '../../test/support/scoop.js';
import { generator } from './generator/text.js';
import { scoop } from './index.js';

const programs = generator(fc);

function under(text: string, variants: string) {
  return modelFor(text, { variants: variants === '' ? [] : variants.split(',') });
}

function fails(text: string, variants: string, property: string) {
  return verdictOn(under(text, variants), property).verdict === 'fails';
}

function addsDeadlock(text: string, variants: string) {
  return (
    outcomesOf(under(text, variants)).includes('deadlock') &&
    !outcomesOf(under(text, '')).includes('deadlock')
  );
}

describe('the generator', () => {
  const sample = fc.sample(programs, { seed: 1, numRuns: 150 });

  it('uses every operation', () => {
    const used = new Set(sample.flatMap((text) => [...modelFor(text).program.operations.values()]));
    expect(scoop.syntax.operations.filter((operation) => !used.has(operation))).toEqual([]);
  });

  it('gives small programs, which end in every way, and often as the schedule has it', () => {
    const results = sample.map((text) => explore(modelFor(text), { maxStates: 3000 }));
    expect(sample.filter((_, place) => !results[place].complete)).toEqual([]);
    expect(results.filter(({ isDeterminate }) => !isDeterminate).length).toBeGreaterThan(sample.length / 3);
    const outcomes = results.flatMap((result) => result.outcomes.map(({ text }) => text));
    expect(outcomes).toEqual(expect.arrayContaining(['deadlock', 'livelock', 'error:assert']));
  });

  it.each([
    ['a loop that polls inside a block', /\(separate \[[a-z ]+\] \(loop \[\] \(when/],
    ['a loop that polls with a block in each round', /\(loop \[\] \(when \(zero\? \(separate/],
    ['a stored function that another handler runs', /\(call [xy] job\)/],
    ['a block on a stored handle', /\(separate \[peer\]/],
    ['clients that are alike', /\(doseq /],
  ])('writes %s', (_name, pattern) => {
    expect(sample.some((text) => pattern.test(text))).toBe(true);
  });

  // Those that break a theorem are found in proofs-as-tests.
  const anomalies: Record<string, (text: string) => boolean> = {
    'nested blocks that are not serializable': (text) => fails(text, '', 'serializability'),
    'blocks that only mailbox makes unserializable': (text) =>
      fails(text, 'mailbox', 'serializability') && !fails(text, '', 'serializability'),
    'the missed wake-up of mailbox': (text) => text.includes(':when') && addsDeadlock(text, 'mailbox'),
    'a race that client-query has only with mailbox': (text) =>
      fails(text, 'client-query,mailbox', 'race-freedom') && !fails(text, 'client-query', 'race-freedom'),
  };

  it.each(Object.entries(anomalies))('finds %s, and shrinks it', (_name, shows) => {
    const { counterexample } = fc.check(
      fc.property(programs, (text) => !shows(text)),
      { seed: 1, numRuns: 1000 },
    );
    expect(counterexample?.[0].length).toBeLessThan(450);
  });
});
