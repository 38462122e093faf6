import { Option } from 'commander';
import { accept, refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { semanticsOf } from '../../core/calculus/semantics.js';
import { findCalculus } from '../../core/model.js';
import { type CalculusReport, calculusReport } from '../../workbench/reports/calculus.js';
import { type LatexDocument, latexDocument } from '../../workbench/reports/latex/rules.js';
import { markdownTable } from '../../workbench/reports/markdown.js';
import type { Subcommand } from '../command.js';
import { loadCalculi } from '../loading.js';
import { type JsonFlag, type ProgramFlags, withOptions } from '../options.js';
import { Status } from '../status.js';
import { present, print, warn } from '../terminal.js';
import { calculusLines, catalogueLines } from '../text/calculus.js';

interface Flags extends Pick<ProgramFlags, 'variant' | 'calculus'>, JsonFlag {
  readonly format?: 'text' | 'latex' | 'markdown';
  readonly shared?: boolean;
}

function printLatex({ lines, missingLetters }: LatexDocument): void {
  print(lines);
  if (missingLetters.length === 0) return;
  const advice = 'The preamble has a \\DeclareUnicodeCharacter line for each, where you can name a font';
  warn(`No standard font of pdflatex has ${missingLetters.join(' ')}. ${advice}.`);
}

export const rulesCommand: Subcommand<Flags> = {
  name: 'rules',
  summary: "list the calculi, or one's rules, variants and properties",
  declare(command) {
    const format = new Option('--format <format>', 'latex gives a document for pdflatex, markdown a table');
    command.argument('[calculus]', 'its name, as after #lang');
    command.addOption(format.choices(['text', 'latex', 'markdown']).conflicts('json'));
    command.option('--shared', 'also print the rules that every calculus has');
    withOptions(command, 'variant', 'calculus', 'json');
  },
  async run([name], flags) {
    const calculi = await loadCalculi(flags);
    const reportOf = (calculus: Calculus): CalculusReport =>
      calculusReport(accept(semanticsOf(calculus, flags.variant)));
    if (name === undefined) {
      if ((flags.format ?? 'text') !== 'text' || flags.variant !== undefined) {
        refuse(`Name a calculus: ${calculi.map((calculus) => calculus.name).join(', ')}.`);
      }
      present({ calculi: calculi.map(reportOf) }, flags, catalogueLines);
      return Status.done;
    }
    const report = reportOf(accept(findCalculus(calculi, name)));
    if (flags.format === 'latex') printLatex(latexDocument(report, flags.shared));
    else if (flags.format === 'markdown') print(markdownTable(report, flags.shared));
    else present(report, flags, (shown, style) => calculusLines(shown, style, flags.shared));
    return Status.done;
  },
};
