import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { accepted, formsOf, refusalOf } from '../../test/support/syntax.js';
import { Keyword } from '../values/keyword.js';
import { formatDiagnostic } from './diagnostic.js';
import { printForm } from './print-forms.js';
import { readSource } from './reader.js';
import { maximumNesting, maximumSourceSize, sourceOf } from './source.js';

const read = (text) => readSource(sourceOf(text, 'test.ilv'));

describe('forms', () => {
  it.each([
    ['nil', null],
    ['false', false],
    ['-12', -12],
    ['+1.5e2', 150],
    ['-0', 0],
    ['0xff', 255],
    ['017', 15],
    ['2r101', 5],
    ['7N', 7],
    [':a/b', Keyword.of('a/b')],
    ['"a\\n\\u0041\\"\\\\;"', 'a\nA"\\;'],
    ['"“quoted”"', '“quoted”'],
  ])('reads the literal %s', (text, value) => {
    expect(formsOf(text).map((form) => form.value)).toEqual([value]);
  });

  it.each([
    ['(a,b ; c\n d)', '(a b d)'],
    ['[#_a b #_ #_ c d]', '[b]'],
    ['@ #_a @b', '@@b'],
    ["^:a ^{:b 1} #^c d '(e) '@f", "d '(e) '@f"],
    ['(\\) #"\\d)" `(~a ~@b))', '(\\) #"\\d)" `(~a ~@b))'],
    ['#{1}#(f %){:a[]}', '#{1} #(f %) {:a []}'],
    ["(- -> x' a#b)", "(- -> x' a#b)"],
    ['(a\tb\u00a0c\u202fd\u200be\u3000f\xadg)\x1a', '(a b c d e fg)'],
  ])('reads %j', (text, printed) => {
    expect(formsOf(text).map(printForm).join(' ')).toBe(printed);
  });

  it('gives each form its line, column and extent', () => {
    const [, list] = formsOf('"two\nlines"\r\n  (f @x)');
    expect(list.position).toMatchObject({ line: 3, column: 3, start: 14, end: 20 });
    expect(list.items[1].position).toMatchObject({ line: 3, column: 6, start: 17, end: 19 });
  });
});

describe('#lang', () => {
  it('may follow comments, in any letter case', () => {
    const { lang, forms } = accepted(read('#!/usr/bin/env x\n; note\n\n#LANG\u00a0LVish ; why\n1'));
    expect(lang).toMatchObject({ name: 'lvish', position: { line: 4, column: 7 } });
    expect(forms).toHaveLength(1);
  });

  it('may be missing', () => {
    expect(accepted(read(''))).toEqual({ lang: null, forms: [] });
  });
});

describe('bad text', () => {
  it.each([
    ['(defn f [x]\n  (+ x 1)\n(f 2)', '1:1: This ( is never closed.'],
    ['(let [x 1)\n x)', '1:6: This [ is never closed: the ) at line 1, column 10'],
    ['(f))', '1:4: This ) closes nothing.'],
    ['(f "abc)', '1:4: This string is never closed.'],
    ['(f “a b”)', '1:4: This is a curly quote (U+201C)'],
    ['(f "a”)\n(g "b")', '1:4: A curly quote (”) does not close this string.'],
    ['(\u2212 1 2)', '1:2: This is a Unicode minus sign'],
    ['a\x1b[0m', '1:2: This is a control character (U+001B)'],
    ['{:a 1 :b}', '1:7: A map needs a value'],
    ['[@]', '1:2: @ needs a form'],
    ['"a\n b\\q"', '2:3: A string has no such escape'],
    ['Try this:\n```clojure\n#lang lvar\n1\n```', '2:1: This is a Markdown fence'],
    ['[^:a]', '1:2: ^ needs a form'],
    ['1e999', '1:1: 1e999 is too large'],
    ['1st', '1:1: 1st is not a number'],
    ['#(f #(g %))', '1:5: One #(…) cannot stand inside another'],
    ['1\n#lang lvar', '2:1: #lang must come before'],
    ['#lang lvar\n#lang lvar', '2:1: A program has only one'],
    ['#lang\nlvar', '1:1: #lang needs the name'],
  ])('refuses %j', (text, start) => {
    expect(refusalOf(read(text)).slice(0, start.length)).toBe(start);
  });

  it('takes nesting up to the limit and refuses at the first bracket past it', () => {
    expect(formsOf('['.repeat(maximumNesting) + ']'.repeat(maximumNesting))).toHaveLength(1);
    for (const opening of ['(', '@']) {
      expect(refusalOf(read(opening.repeat(1e6)))).toMatch(`1:${maximumNesting + 1}: Forms are nested`);
    }
  });

  it('refuses a text past the size limit', () => {
    expect(formsOf(' '.repeat(maximumSourceSize))).toEqual([]);
    expect(refusalOf(read(' '.repeat(maximumSourceSize + 1)))).toMatch('larger than 4 MB');
  });

  it('gives forms or an error that points into the text, for any text', () => {
    const piece = fc.oneof(
      fc.constantFrom(...'()[]{}#@"\\;:_ \n\r\t1.e-/”', '#lang ', '\ud83d'),
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    fc.assert(
      fc.property(fc.string({ unit: piece, maxLength: 30 }), (text) => {
        const { left: error } = read(text);
        if (error === undefined) return;
        const { source, line, column, start } = error.position;
        const linesBefore = source.text.slice(0, start).split('\n');
        expect([line, column]).toEqual([linesBefore.length, linesBefore.at(-1).length + 1]);
        expect(formatDiagnostic(error)).toMatch(/^\P{Cc}+\n\P{Cc}+\n +\^$/u);
      }),
      { numRuns: 3000 },
    );
  });
});
