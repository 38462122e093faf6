import { describe, expect, it } from 'vitest';
import { formsOf } from '../../test/support/syntax.js';
import { formatDiagnostic } from './diagnostic.js';

/** The lines of a diagnostic that points at the last form. */
const linesFor = (text) =>
  formatDiagnostic({ message: 'Bad.', position: formsOf(text).at(-1).position }).split('\n');

describe('formatDiagnostic', () => {
  it('shows the place, the line and a caret', () => {
    expect(linesFor('1\n(f) oops ; why\n')).toEqual(['test.ilv:2:5: Bad.', '  (f) oops ; why', '      ^']);
  });

  it('shows a message with no position alone, and harmless', () => {
    expect(formatDiagnostic({ message: 'No \x1b[2J file.' })).toBe('No \ufffd[2J file.');
  });

  it.each([
    ['tabs', '\ta\tx', '      a   x', 10],
    ['wide characters', '"漢😀" x', '  "漢😀" x', 9],
    ['combining marks', '"e\u0301" x', '  "e\u0301" x', 6],
    ['control characters', '"\x1b\u202e" x', '  "\ufffd\ufffd" x', 7],
  ])('aligns the caret after %s', (_, text, shown, indent) => {
    expect(linesFor(text).slice(1)).toEqual([shown, `${' '.repeat(indent)}^`]);
  });

  it('clips a long line around the caret', () => {
    const [, line, caret] = linesFor(`${'a '.repeat(5000)}x ;${'b'.repeat(5000)}`);
    expect(line).toMatch(/^ {2}…[a ]{60}x ;b{47}…$/);
    expect(caret.indexOf('^')).toBe(line.indexOf('x'));
  });
});
