import { latexMath } from './math.js';
import { accents } from './symbols.js';

const punctuation: ReadonlyMap<string, string> = new Map([
  ['‘', '`'],
  ['’', "'"],
  ['“', '``'],
  ['”', "''"],
  ['"', "''"],
  ['`', ''],
  ['–', '--'],
  ['—', '---'],
  ['ß', '\\ss{}'],
  ['ø', '\\o{}'],
  ['ł', '\\l{}'],
]);

function special(character: string): string {
  const known = punctuation.get(character);
  if (known !== undefined) return known;
  if ('#$%&_'.includes(character)) return `\\${character}`;
  const [base = '', mark = '', ...more] = character.normalize('NFD');
  const accent = accents.get(mark)?.[1];
  if (accent && more.length === 0 && /[A-Za-z]/.test(base)) return `${accent}{${base}}`;
  return `\\ensuremath{${latexMath(character)}}`;
}

/** Any text as one paragraph of LaTeX that prints it. */
export function latexText(text: string): string {
  const spaced = text.replace(/\s+/g, ' ').replace(/(?<=^|[ ([])"/g, '“');
  return spaced.replace(/\P{Mn}\p{Mn}+|[^A-Za-z0-9 .,:;!?'()[\]/*+=@-]/gu, special);
}
