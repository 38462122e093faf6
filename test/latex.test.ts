import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { builtInCalculi } from '../calculi/index.js';
import { scoop } from '../calculi/scoop/index.js';
import { accept } from '../core/bad-input.js';
import { semanticsOf } from '../core/calculus/semantics.js';
import { calculusReport } from '../workbench/reports/calculus.js';
import { latexMath } from '../workbench/reports/latex/math.js';
import { latexDocument } from '../workbench/reports/latex/rules.js';
import { workspace } from './support/shell.js';

const hasPdflatex = spawnSync('pdflatex', ['--version']).status === 0;
const compile = 'pdflatex -halt-on-error -interaction=nonstopmode -no-shell-escape rules.tex';

/** One report with the rules of the calculus and those of all its variants. */
function withEveryVariant(calculus) {
  const choices = [[], ...(calculus.variants ?? []).map(({ name }) => [name])];
  const reports = choices.map((variants) => calculusReport(accept(semanticsOf(calculus, variants))));
  const rules = new Map(reports.flatMap(({ rules }) => rules.map((rule) => [JSON.stringify(rule), rule])));
  const definitions = new Map(
    reports.flatMap((report) => report.definitions.map((it) => [JSON.stringify(it), it])),
  );
  return { ...reports[0], rules: [...rules.values()], definitions: [...definitions.values()] };
}

test('notation becomes mathematics', () => {
  expect(latexMath('⟨σ′, E[v_1]⟩ →* e')).toBe(
    String.raw`\langle \sigma ^{\prime }, E[v_{1}]\rangle \rightarrow ^{*} e`,
  );
});

test.each([
  ['ℙ(𝔼) ⊆ 𝒮 × 𝐱', String.raw`\mathbb{P}(\mathbb{E}) \subseteq \mathcal{S} \times \mathbf{x}`],
  ['t has a version', String.raw`t\; \text{has}\; \text{a}\; \text{version}`],
  ['a is idle', String.raw`a\; \text{is}\; \text{idle}`],
  ['E[(send a msg)]', String.raw`E[(\textsf{send}\; a\; \textsf{msg})]`],
  ['no r ∈ dom(δ)', String.raw`\text{no}\; r \in \textsf{dom}(\delta )`],
])('%s is set with letters as letters and words as words', (text, latex) => {
  expect(latexMath(text)).toBe(latex);
});

test('a variant is marked, and the shared rules come only on request', () => {
  const report = calculusReport(accept(semanticsOf(scoop, ['literal-seq'])));
  const [own, all] = [false, true].map((hasShared) => latexDocument(report, hasShared).lines.join('\n'));
  expect(own).toMatch(/changed by literal-seq.*\n.*\\changed\{/);
  expect(own).not.toContain('{println}');
  expect(all).toContain('{println}');
});

test.each(builtInCalculi)('every character in the rules of $name has a LaTeX form', (calculus) => {
  expect(
    latexDocument(withEveryVariant(calculus), true)
      .lines.join('\n')
      .match(/U\+[0-9A-F]{4,}/g),
  ).toBeNull();
});

describe.skipIf(!hasPdflatex && !process.env.CI)('pdflatex', () => {
  test.each(builtInCalculi)('compiles the rules of $name, within the margins', async (calculus) => {
    const { run } = workspace(
      { 'rules.tex': latexDocument(withEveryVariant(calculus), true).lines.join('\n') },
      [],
    );
    const { stdout, status } = await run(compile);
    expect(status, stdout).toBe(0);
    expect(stdout).not.toMatch(/Overfull \\hbox \(([5-9]\d|\d{3,})\./);
  });

  test("takes a user's text as text", async () => {
    const text = String.raw`\input{x} $ & % # ^ _ ~ } { a_b_c^d^e ☃ Жук 語 ß 𝕒 𝛂 Α é \end{document}`;
    const change = { by: [text], dropped: [text], unknown: ['conclusion'], isConclusionChanged: true };
    const lines = [{ name: text, text, isChanged: true }];
    const rule = { name: text, source: text, summary: text, lines, conclusion: text, uses: [text], change };
    const definitions = [[text], null].map((formula) => ({ name: text, formula, changedBy: [text] }));
    const report = { name: text, title: null, paper: text, variantsOn: [text], rules: [rule], definitions };
    const typeset = latexDocument({ ...report, removed: [{ name: text, by: text }] });
    const document = typeset.lines.join('\n');
    expect(typeset.missingLetters).toEqual(['語']);
    expect(document).not.toContain('\\input');
    const { stdout, status } = await workspace({ 'rules.tex': document }, []).run(compile);
    expect(status, stdout).toBe(0);
  });
});
