import { accents, codePointOf, fontOf, mathSymbols } from './symbols.js';

const word = /[A-Za-z][A-Za-z0-9]*(?:-[A-Za-z][A-Za-z0-9]*)*(?:[?!](?!=))?/;
const script = /(?<=[^\s([{⟨,])[_^](?:\{[^{}]*\}|[A-Za-z0-9]+|[^\s)\]}⟩,{])/u;
const raised = /[′″']|(?<=[A-Za-z])★|(?<=[→⟶⇒↪])[*+]|[⁰¹²³⁴-⁹⁺⁻ⁿⁱ]+/u;
const lowered = /[₀-₉₊₋ₐ-ₜᵢ-ᵥⱼ]+/u;
const tokens = new RegExp(
  [
    `(?<script>${script.source})`,
    `(?<raised>${raised.source})`,
    `(?<lowered>${lowered.source})`,
    '(?<space>\\s+)',
    `(?<word>(?:(?<![\\p{L}\\d:])[:#])?${word.source}(?!\\p{Mn}))`,
    '\\+=',
    '.\\p{Mn}*',
  ].join('|'),
  'gsu',
);

// TeX puts space around operators by itself, but none between two terms.
const endsTerm = /[\p{L}\p{N}\p{Mn})\]}⟩⟧′″'★•✓…?!∅⊥⊤_.]$/u;
const startsTerm = /^(?:[\p{L}\p{N}([{⟨⟦…@#∅⊥⊤¬∀∃∄_]|:\p{L})/u;

function character(text: string): string {
  const symbol = mathSymbols.get(text);
  if (symbol !== undefined) return `${symbol} `;
  if (/^[!-~]$/.test(text)) return text;
  const font = fontOf(text);
  const plain = text.normalize('NFKC');
  if (font !== undefined && plain !== text && [...text].length === 1) return `\\${font}{${character(plain)}}`;
  const [base = '', ...marks] = text.normalize('NFD');
  const hasAccents = marks.length > 0 && marks.every((mark) => accents.has(mark));
  const isOtherLetter = /^\p{L}$/u.test(text) && (!hasAccents || /\p{Script=Cyrillic}/u.test(text));
  if (isOtherLetter) return `\\text{${text}}`;
  if (!hasAccents) return Array.from(text, codePointOf).join('');
  return marks.reduce((inner, mark) => `${accents.get(mark)?.[0]}{${inner}}`, character(base));
}

/** Words that are English wherever they stand, unless they are applied to something. */
const englishWords = new Set(
  `an the if iff then else otherwise or and not no none nor some any all each every both either other another
  is are was were be been has have had does do can cannot may must of in on at to for from with without by since
  than that which whose where when while unless until before after as it its there such only also yet still
  fresh holds`.split(/\s+/),
);

interface Token {
  readonly text: string;
  readonly index: number;
  readonly groups: Partial<Record<string, string>>;
}

/** Whether a word stands free, with no argument, script or prime after it. */
function isBare(all: readonly Token[], at: number): boolean {
  const [token, next] = [all[at], all[at + 1]];
  if (token?.groups.word === undefined || /^[:#]/.test(token.text)) return false;
  return next === undefined || next.groups.space !== undefined || /^[,;:.)}]$/.test(next.text);
}

/** `a` is an article before a noun, as in `a task`, and a variable before a verb, as in `a receives`. */
function isArticle(all: readonly Token[], at: number): boolean {
  const noun = all[at + 2]?.text ?? '';
  const isVerb = englishWords.has(noun) || /[^su]s$/.test(noun);
  return all[at]?.text === 'a' && isBare(all, at) && isBare(all, at + 2) && noun.length > 1 && !isVerb;
}

/**
 * The places of the words that are English and not notation: the common ones, and the rest of any phrase
 * that has one. In the brackets of a term, as in `E[(if c a b)]`, no word is.
 */
function englishIn(all: readonly Token[]): Set<number> {
  const english = new Set<number>();
  let phrase: number[] = [];
  let depth = 0;
  const endPhrase = (): void => {
    const isEnglish = phrase.some((at) => englishWords.has(all[at]?.text ?? ''));
    for (const at of isEnglish ? phrase : []) {
      if ((all[at]?.text.length ?? 0) > 1 || isArticle(all, at)) english.add(at);
    }
    phrase = [];
  };
  for (const [at, { text, groups }] of all.entries()) {
    if ('[⟨'.includes(text)) depth++;
    if (']⟩'.includes(text)) depth--;
    if (depth <= 0 && isBare(all, at)) phrase.push(at);
    else if (groups.space === undefined && groups.script === undefined && groups.raised === undefined) {
      if (!/^\p{L}\p{Mn}*$/u.test(text)) endPhrase();
    }
  }
  endPhrase();
  return english;
}

/** One letter is a variable, and anything longer a name. */
function name(text: string, isEnglish: boolean): string {
  if (isEnglish) return `\\text{${text}}`;
  return text.length === 1 ? text : `\\textsf{${text.replace('#', '\\#')}}`;
}

/** The scripts of one symbol. They are gathered, since TeX refuses a second subscript or superscript. */
class Scripts {
  below = '';
  above = '';

  flush(): string {
    const text = (this.below && `_{${this.below}}`) + (this.above && `^{${this.above}}`);
    this.below = '';
    this.above = '';
    return text;
  }
}

function superscript(text: string): string {
  if (text === '″') return '\\prime\\prime ';
  return text === '′' || text === "'" ? '\\prime ' : latexMath(text.normalize('NFKC'));
}

/**
 * A rule's Unicode notation as math-mode LaTeX, for pdflatex or KaTeX. `_` and `^` take a word or a
 * `{group}`. Every other character stands for itself, so no text can become a command.
 */
export function latexMath(text: string): string {
  const scripts = new Scripts();
  let latex = '';
  const all = Array.from(text.matchAll(tokens), ({ 0: found, index, groups = {} }) => ({
    text: found,
    index,
    groups,
  }));
  const english = englishIn(all);
  for (const [at, { text: token, index, groups }] of all.entries()) {
    if (groups.script !== undefined) {
      const inner = latexMath(token.slice(1).replace(/^\{(.*)\}$/s, '$1'));
      scripts[token.startsWith('_') ? 'below' : 'above'] += inner;
    } else if (groups.raised !== undefined) {
      scripts.above += superscript(token);
    } else if (groups.lowered !== undefined) {
      scripts.below += latexMath(token.normalize('NFKC'));
    } else if (groups.space !== undefined) {
      const isBetweenTerms =
        endsTerm.test(text.slice(0, index)) && startsTerm.test(text.slice(index + token.length));
      const isNeeded = isBetweenTerms || english.has(at - 1) || english.has(at + 1);
      latex += scripts.flush() + (isNeeded ? '\\; ' : ' ');
    } else {
      latex +=
        scripts.flush() + (groups.word === undefined ? character(token) : name(token, english.has(at)));
    }
  }
  return (latex + scripts.flush()).replace(/ +/g, ' ').trim();
}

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
