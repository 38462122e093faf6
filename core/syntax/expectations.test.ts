import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { accepted, refusalOf } from '../../test/support/syntax.js';
import { printValue } from '../values/print.js';
import { readExpectations, rewriteExpectations } from './expectations.js';
import { sourceOf } from './source.js';

const read = (text) => readExpectations(sourceOf(text, 'test.ilv'));
const section = (parts) => ({ variants: [], outcomes: [], holds: [], fails: [], ...parts });
const rewrite = (text, ...updates) => accepted(rewriteExpectations(text, 'test.ilv', updates.map(section)));
const textsOf = (parts) =>
  Object.fromEntries(Object.entries(parts).map(([part, items]) => [part, items.map(({ text }) => text)]));
const sectionsOf = (text) => accepted(read(text)).map(textsOf);

describe('reading', () => {
  it('groups lines into sections', () => {
    const text =
      ';;> outcome [0\u00a0 "a  b"] \n1\n\t;;>holds\tp\n;;> variant a , b\n;;> fails p\n;;> variant c';
    expect(sectionsOf(text)).toEqual([
      section({ outcomes: ['[0 "a  b"]'], holds: ['p'] }),
      section({ variants: ['a', 'b'], fails: ['p'] }),
      section({ variants: ['c'] }),
    ]);
    expect(accepted(read(text))[1].variants[1].position).toMatchObject({ line: 4, column: 17 });
  });

  it('passes over strings and other comments', () => {
    expect(sectionsOf('"\n;;> outcome 1\n"\n(+ 1 2) ;;> 3\n;; ;;> holds p')).toEqual([section({})]);
  });

  it.each([
    [';;> outcomes 1', /^1:5: .* Did you mean outcome\?/],
    [';;>', /^1:4: After ;;> comes/],
    ['\n;;> outcome', /^2:12: outcome needs/],
    [';;> holds a b', /^1:11: holds takes the name of one property/],
    [';;> variant', /^1:12: variant takes names/],
    [';;> variant a,,b', /^1:15: variant takes names/],
    [';;> holds p\n;;> fails p', /^2:11: This section says both/],
    ['1 ;;> outcome 1', /^1:3: An expectation needs a line of its own/],
  ])('refuses %j', (text, error) => {
    expect(refusalOf(read(text))).toMatch(error);
    expect(refusalOf(rewriteExpectations(text, 'test.ilv', []))).toMatch(error);
  });
});

describe('rewriting', () => {
  it('changes only what is wrong, and keeps each line end', () => {
    const before = '\ufeff;;> outcome 0\r\n;;>  outcome  1\n; why\r  ;;> holds p\r\n;;> fails q\nx';
    expect(rewrite(before, { outcomes: ['1', '2'], fails: ['p'] })).toBe(
      '\ufeff;;>  outcome  1\n;;> outcome 2\n; why\r  ;;> fails p\r\nx',
    );
  });

  it('adds sections to a file that has none', () => {
    expect(rewrite('a\r\nb', { variants: ['v', 'w'], holds: ['p'] }, { outcomes: ['1'] })).toBe(
      'a\r\nb\r\n;;> outcome 1\r\n;;> variant v,w\r\n;;> holds p\r\n',
    );
  });

  it('puts the default section above the variants, and outcomes above verdicts', () => {
    const before = 'x\n;;> variant a,b\n;;> holds p\n;;> variant c\n;;> outcome 9\n';
    expect(
      rewrite(before, { outcomes: ['1'] }, { variants: ['b', 'a'], outcomes: ['2'], holds: ['p'] }),
    ).toBe('x\n;;> outcome 1\n;;> variant a,b\n;;> outcome 2\n;;> holds p\n;;> variant c\n;;> outcome 9\n');
  });

  it('writes what reads back, and then has nothing left to change', () => {
    const string = fc.string({
      unit: fc.constantFrom(...'a \\"\n\0\u2028é', '\ud83d', 'u0041'),
      maxLength: 4,
    });
    const parts = fc.record({
      outcomes: fc.uniqueArray(
        string.map((text) => printValue(text)),
        { maxLength: 3 },
      ),
      holds: fc.subarray(['p', 'q']),
    });
    const both = fc.tuple(parts, parts).map((pair) =>
      pair.map(({ outcomes, holds }, index) => ({
        variants: index === 0 ? [] : ['v'],
        outcomes: outcomes.toSorted(),
        holds,
        fails: ['p', 'q'].filter((name) => !holds.includes(name)),
      })),
    );
    fc.assert(
      fc.property(both, both, (first, second) => {
        const text = rewrite(rewrite('(f)\n', ...first), ...second);
        const found = sectionsOf(text);
        for (const items of found.flatMap(Object.values)) items.sort();
        expect(found).toEqual(second);
        expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cs}]/u);
        expect(rewrite(text, ...second)).toBe(text);
      }),
      { numRuns: 500 },
    );
  });
});
