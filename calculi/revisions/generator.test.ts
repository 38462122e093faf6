import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { explore } from '../../explorer/explore.js';
import { firedRules, model, ruleNames } from '../../test/support/revisions.js';
import { revisions } from './index.js';

describe('generated programs', () => {
  const texts = fc.sample(revisions.generator(fc), { numRuns: 200, seed: 1 });

  it('use every operation and rule', () => {
    const words = new Set(
      texts
        .join(' ')
        .replaceAll('@', ' deref ')
        .split(/[\s()]+/),
    );
    const library = [...revisions.syntax.library.matchAll(/\(defn (\S+)/g)].map(([, name]) => name);
    const operations = [...revisions.syntax.operations.map(({ name }) => name), 'rfork', ...library];
    expect(operations.filter((name) => !words.has(name))).toEqual([]);
    expect(firedRules(texts)).toEqual(expect.arrayContaining(ruleNames));
  });

  it('use a snippet in a good share', () => {
    const snippet = { place: 'statement', write: ({ ref, number }) => `(alter ${ref} max ${number})` };
    const withSnippet = fc.sample(revisions.generator(fc, [snippet]), { numRuns: 40, seed: 1 });
    const using = withSnippet.filter((text) => /\(alter \w+ max \d\)/.test(text));
    expect(using.length).toBeGreaterThan(15);
    for (const text of using) model(text);
  });

  it('have finitely many states, and end in every way', () => {
    const searches = texts.map((text) => explore(model(text), { maxStates: 5000 }));
    expect(searches.filter(({ complete }) => !complete)).toEqual([]);
    const outcomes = searches.flatMap((search) => search.outcomes);
    const failures = new Set(outcomes.filter(({ status }) => status !== 'done').map(({ text }) => text));
    expect(failures).toEqual(new Set(['livelock', 'error:assert', 'error:impure', 'error:rejoin']));
    const withValue = searches.filter((search) => search.outcomes.some(({ status }) => status === 'done'));
    expect(withValue.length).toBeGreaterThan(searches.length * 0.6);
  });
});
