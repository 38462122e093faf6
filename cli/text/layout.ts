import { stripVTControlCharacters } from 'node:util';
import { pollSometimes } from '../../core/polling.js';

const pageWidth = 100;

export function indent(lines: readonly string[], width = 2): string[] {
  return lines.map((line) => (line === '' ? '' : ' '.repeat(width) + line));
}

/** The blocks that are not empty, with a blank line between each two. */
export function paragraphs(...blocks: readonly (readonly string[])[]): string[] {
  return blocks
    .filter((block) => block.length > 0)
    .flatMap((block, at) => (at === 0 ? block : ['', ...block]));
}

/** Breaks prose at spaces. The width is fixed, so that output is the same on every terminal. */
export function wrap(text: string, width = pageWidth - 2): string[] {
  const lines: string[] = [];
  let line = '';
  for (const word of text.split(' ')) {
    if (line !== '' && line.length + 1 + word.length > width) {
      lines.push(line);
      line = word;
    } else {
      line = line === '' ? word : `${line} ${word}`;
    }
  }
  return line === '' ? lines : [...lines, line];
}

function widthOf(text: string): number {
  pollSometimes();
  return [...stripVTControlCharacters(text).replace(/\p{Mn}/gu, '')].length;
}

/** Aligns rows of cells. The last cell of a row may be of any length, and an empty column takes no room. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [at, cell] of row.slice(0, -1).entries())
      widths[at] = Math.max(widths[at] ?? 0, widthOf(cell));
  }
  const padded = (cell: string, width = 0): string =>
    width === 0 ? cell : cell + ' '.repeat(Math.max(0, width + 2 - widthOf(cell)));
  return rows.map((row) =>
    row
      .map((cell, at) => padded(cell, widths[at]))
      .join('')
      .trimEnd(),
  );
}

/** A two-column list whose right side is prose. */
export function glossary(entries: readonly (readonly [term: string, text: string])[]): string[] {
  const room = Math.max(50, pageWidth - 4 - Math.max(0, ...entries.map(([term]) => widthOf(term))));
  return columns(
    entries.flatMap(([term, text]) => {
      const [first = '', ...rest] = wrap(text, room);
      return [[term, first], ...rest.map((line) => ['', line])];
    }),
  );
}

/** Prose after a lead such as `- `, with its later lines set under the first. */
export function hanging(lead: string, text: string): string[] {
  const [first = '', ...rest] = wrap(text, pageWidth - 2 - lead.length);
  return [lead + first, ...indent(rest, lead.length)];
}
