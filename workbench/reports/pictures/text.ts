import { eastAsianWidth } from 'get-east-asian-width';

const LONGEST_LINE = 60;
/** In ems. They are on the wide side, because the viewer chooses the font. */
const NARROW = 0.36;
const USUAL = 0.62;
const BROAD = 1;

export function clipped(text: string, longest = LONGEST_LINE): string {
  const characters = [...text.slice(0, 2 * longest + 1)];
  return characters.length <= longest ? text : `${characters.slice(0, longest - 1).join('')}…`;
}

/** Breaks at spaces, and clips a word that is longer than a line. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(clipped(word, Math.max(width, LONGEST_LINE)));
  }
  return lines;
}

function emsOf(character: string): number {
  if (/[ .,:;'()[\]ijlftr-]/.test(character)) return NARROW;
  const isBroad = /[mwMW@%→⊥⊤…]/.test(character) || eastAsianWidth(character.codePointAt(0) ?? 0) === 2;
  return isBroad ? BROAD : USUAL;
}

/** In points. Graphviz, having no fonts, measures only ASCII. */
export function widthOf(text: string, fontSize: number): number {
  return Math.ceil([...text].reduce((sum, character) => sum + emsOf(character), 0) * fontSize);
}
