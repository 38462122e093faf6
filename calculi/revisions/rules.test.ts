import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { explore } from '../../explorer/explore.js';
import { testPrintedRules } from '../../test/support/printed-rules.js';
import { example, firedRules, folder, model, ruleNames } from '../../test/support/revisions.js';
import { revisions } from './index.js';

testPrintedRules(
  revisions,
  ['erratum-join-race', 'erratum-master', 'merge-errors', 'reused-id-foreign-ref'].map(example),
);

describe('the rules', () => {
  it('are each fired by an example', () => {
    const texts = readdirSync(folder).map((file) => example(file.replace('.ilv', '')));
    expect(firedRules(texts)).toEqual(expect.arrayContaining(ruleNames));
  });

  it('let a join take a revision that is still running, under drop:join.finished', () => {
    const { outcomes } = explore(
      model('(def x (ref 0)) (rjoin (rfork (ref-set x 1))) x', 'drop:join.finished'),
    );
    expect(outcomes.map(({ text }) => text)).toEqual(['0', '1']);
  });

  it.each([
    ['own-refs', '', 1],
    ['own-refs', 'as-printed', 25],
    ['own-refs', 'shared-store', 37],
    ['divide-and-conquer', '', 1],
    ['sibling-join', '', 2],
    ['fig07-write-skew', 'shared-store', 10],
  ])('keep %s [%s] to %i states', (name, variant, states) => {
    const { complete, stats } = explore(model(example(name), variant));
    expect([complete, stats.states]).toEqual([true, states]);
  });
});
