import fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtInCalculi } from '../../calculi/index.js';
import { accept } from '../../core/bad-input.js';
import { modelOf } from '../../core/model.js';
import { prettyForms, printForm } from '../../core/syntax/print-forms.js';
import { readSource } from '../../core/syntax/reader.js';
import { sourceOf } from '../../core/syntax/source.js';
import { runs, seed } from '../support/claim.js';

const formsOf = (text) => accept(readSource(sourceOf(text, 'generated'))).forms;

const shapeOf = (forms) => JSON.stringify(forms, (key, part) => (key === 'position' ? undefined : part));

test.each(builtInCalculi)('a program of $name reads back as it was printed', (calculus) => {
  const roundTrips = (text) => {
    const forms = formsOf(text);
    for (const printed of [forms.map(printForm).join(' '), prettyForms(forms, calculus.syntax)]) {
      expect(shapeOf(formsOf(printed))).toBe(shapeOf(forms));
    }
  };
  fc.assert(fc.property(calculus.generator(fc), roundTrips), { seed, numRuns: runs });
});

const scrap = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 3 }),
  fc.constantFrom(
    ...'()[]{}#@"\\;:%&\'“\r\n ',
    '#(',
    '#{',
    '#_',
    '1e999',
    'fn',
    'let',
    'recur',
    'def',
    'match',
  ),
);

function damaged(programs) {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), scrap), { maxLength: 3 });
  const edit = (text, [at, removed, added]) =>
    text.slice(0, at % (text.length + 1)) + added + text.slice((at % (text.length + 1)) + removed);
  return fc.tuple(programs, edits).map(([text, list]) => list.reduce(edit, text));
}

test.each(builtInCalculi)('any text is a program of $name, or an error with its position', (calculus) => {
  const texts = fc.oneof(
    damaged(calculus.generator(fc)),
    fc.array(scrap).map((scraps) => scraps.join('')),
  );
  const answers = new Set();
  const isAnswered = (text) => {
    const answer = modelOf(sourceOf(text, 'generated'), builtInCalculi, { lang: calculus.name });
    answers.add(answer._tag);
    if (answer._tag === 'Right') return;
    const { message, position } = answer.left;
    expect(message).not.toBe('');
    expect(position.line).toBeGreaterThanOrEqual(1);
    expect(position.start).toBeLessThanOrEqual(text.length);
  };
  fc.assert(fc.property(texts, isAnswered), { seed, numRuns: runs * 10 });
  expect(answers.size).toBe(2);
});
