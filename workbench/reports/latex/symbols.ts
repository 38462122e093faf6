/** Reads `α alpha β beta …` into a map from each character to its command. */
function commands(pairs: string): [string, string][] {
  return Array.from(pairs.matchAll(/(\S+) (\S+)/gu), ([, character = '', name]) => [character, `\\${name}`]);
}

const greek = `α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa
  λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega
  Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega ℓ ell
  ϑ vartheta ϖ varpi ϱ varrho ϰ varkappa ϝ digamma ℵ aleph ℶ beth ℷ gimel ℸ daleth ℏ hbar ℑ Im ℜ Re ∂ partial ∇ nabla
  ı imath ȷ jmath ð eth 𝕜 Bbbk`;

/** TeX has no commands for the Greek letters that look like Latin ones. */
const latinLookalikes = 'ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX οo';

const arrows = `→ rightarrow ← leftarrow ↔ leftrightarrow ⇒ Rightarrow ⇐ Leftarrow ⇔ Leftrightarrow ↦ mapsto
  ⟶ longrightarrow ⟵ longleftarrow ⟹ Longrightarrow ⟺ Longleftrightarrow ⟼ longmapsto ↪ hookrightarrow
  ⇝ rightsquigarrow ↝ rightsquigarrow ⇀ rightharpoonup ↠ twoheadrightarrow ↛ nrightarrow ⇓ Downarrow
  ⇑ Uparrow ↓ downarrow ↑ uparrow ↾ upharpoonright ⇏ nRightarrow ⇢ dashrightarrow ↣ rightarrowtail`;

const relations = `≤ leq ≥ geq ≠ neq ≡ equiv ≢ not\\equiv ≈ approx ∼ sim ≃ simeq ≅ cong ≜ triangleq ∈ in ∉ notin
  ∋ ni ⊂ subset ⊃ supset ⊆ subseteq ⊇ supseteq ⊈ nsubseteq ⊊ subsetneq ⊏ sqsubset ⊐ sqsupset ⊑ sqsubseteq
  ⊒ sqsupseteq ⋢ not\\sqsubseteq ≺ prec ≻ succ ⊀ nprec ⊁ nsucc ≼ preccurlyeq ≽ succcurlyeq ⪯ preceq ⪰ succeq
  ≮ nless ≯ ngtr ≰ nleq ≱ ngeq ≪ ll ≫ gg ⊢ vdash ⊣ dashv ⊨ vDash ⊬ nvdash ∣ mid ∥ parallel ‖ parallel`;

const operators = `∪ cup ∩ cap ⊎ uplus ⊔ sqcup ⊓ sqcap ∖ setminus ∧ wedge ∨ vee ¬ neg · cdot ⋅ cdot ∘ circ
  • bullet ∙ bullet × times ± pm ⊕ oplus ⊖ ominus ⊗ otimes ⊙ odot ◁ triangleleft ▷ triangleright ⊲ lhd ⊳ rhd
  ★ star ⋆ star ∗ ast † dagger ⋃ bigcup ⋂ bigcap ⨆ bigsqcup ⋀ bigwedge ⋁ bigvee ∑ sum ∏ prod`;

const others = `∀ forall ∃ exists ∄ nexists ∅ emptyset ⊥ bot ⊤ top ∞ infty … ldots ⋯ cdots □ square ◇ lozenge
  ✓ checkmark § S ⟨ langle ⟩ rangle ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil
  { { } } # # % % & & _ _ \\ backslash ~ sim`;

/** Math-mode LaTeX for single characters, with nothing beyond amsmath and amssymb. */
export const mathSymbols: ReadonlyMap<string, string> = new Map([
  ...[greek, arrows, relations, operators, others].flatMap(commands),
  ...Array.from(latinLookalikes.matchAll(/(\S)(\S)/gu), ([, greekLetter = '', latin]): [string, string] => [
    greekLetter,
    `\\mathrm{${latin}}`,
  ]),
  ['$', '\\text{\\$}'],
  ['^', '\\hat{\\ }'],
  ['"', "\\text{''}"],
  ['`', '\\text{`}'],
  ['−', '-'],
  ['–', '\\text{--}'],
  ['—', '\\text{---}'],
  ['+=', '\\mathrel{{+}{=}}'],
  ['≔', '\\mathrel{:=}'],
  ['∷', '\\mathbin{::}'],
  ['⧺', '\\mathbin{+\\!\\!+}'],
  ['⟦', '[\\![ '],
  ['⟧', ']\\!]'],
  ['⟪', '\\langle\\!\\langle'],
  ['⟫', '\\rangle\\!\\rangle'],
  ['℘', '\\wp'],
]);

/** For combining marks: the command in math mode, and in text if there is one. */
export const accents: ReadonlyMap<string, readonly [math: string, text: string]> = new Map([
  ['\u0300', ['\\grave', '\\`']],
  ['\u0301', ['\\acute', "\\'"]],
  ['\u0302', ['\\hat', '\\^']],
  ['\u0303', ['\\tilde', '\\~']],
  ['\u0304', ['\\bar', '\\=']],
  ['\u0305', ['\\overline', '\\=']],
  ['\u0307', ['\\dot', '\\.']],
  ['\u0308', ['\\ddot', '\\"']],
  ['\u030c', ['\\check', '\\v']],
  ['\u20d7', ['\\vec', '']],
]);

/** Unicode's mathematical alphabets by their first code point, each with the font that is nearest. */
const alphabets: readonly (readonly [first: number, font: string])[] = [
  [0x1d400, 'mathbf'],
  [0x1d434, 'mathit'],
  [0x1d468, 'boldsymbol'],
  [0x1d49c, 'mathcal'],
  [0x1d504, 'mathfrak'],
  [0x1d538, 'mathbb'],
  [0x1d56c, 'mathfrak'],
  [0x1d5a0, 'mathsf'],
  [0x1d670, 'mathtt'],
  [0x1d6a8, 'boldsymbol'],
  [0x1d6e2, 'mathnormal'],
  [0x1d71c, 'boldsymbol'],
  [0x1d7ce, 'mathbf'],
  [0x1d7d8, 'mathbb'],
  [0x1d7e2, 'mathsf'],
  [0x1d7f6, 'mathtt'],
  [0x1d800, ''],
];

/** Letters of those alphabets that Unicode had encoded earlier, elsewhere. */
const earlyLetters = { mathbb: 'ℂℍℕℙℚℝℤⅅⅆⅇⅈⅉ', mathcal: 'ℬℰℱℋℐℒℳℛℯℊℴ', mathfrak: 'ℭℌℨ', mathit: 'ℎ' };

/** For a letter such as ℙ or 𝔼, the command of its font. */
export function fontOf(letter: string): string | undefined {
  const early = Object.entries(earlyLetters).find(([, letters]) => letters.includes(letter));
  const font = early?.[0] ?? alphabets.findLast(([first]) => first <= (letter.codePointAt(0) ?? 0))?.[1];
  if (/[A-Z]/.test(letter.normalize('NFKC'))) return font || undefined;
  // These two fonts have capitals only.
  return { mathbb: 'mathbf', mathcal: 'mathit' }[font ?? ''] ?? (font || undefined);
}

function hexOf(character: string): string {
  return (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
}

/** What stands for a character that the standard fonts lack. */
export function codePointOf(character: string): string {
  return `\\texttt{U+${hexOf(character)}}`;
}

/** The letters of the AMS's Cyrillic font, by their place in it. A dot is a place with no letter. */
const cyrillic = [
  'ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя',
  '...Ѣ.......ѣ....................',
  '.АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ...ЬЪ',
  '.абцдефгхијклмнопчрстувщшыз...ьъ',
].join('');

const latinLetters = new Map(commands('ß ss æ ae Æ AE œ oe Œ OE ø o Ø O ł l Ł L'));

/** How pdflatex prints a letter that is not mathematical; `undefined` if none of its standard fonts has it. */
export function glyphOf(letter: string): string | undefined {
  const place = cyrillic.indexOf(letter);
  return place < 0 ? latinLetters.get(letter) : `{\\usefont{U}{wncy}{m}{n}\\symbol{${place}}}`;
}

/** The preamble's lines for the letters that a document has as they are. */
export function declarationsOf(letters: readonly string[]): string[] {
  const font = String.raw`\DeclareFontFamily{U}{wncy}{}\DeclareFontShape{U}{wncy}{m}{n}{<->wncyr10}{}`;
  const declarations = letters.map(
    (letter) => `\\DeclareUnicodeCharacter{${hexOf(letter)}}{${glyphOf(letter) ?? codePointOf(letter)}}`,
  );
  return letters.some((letter) => cyrillic.includes(letter)) ? [font, ...declarations] : declarations;
}
