import { BadInput, refuse } from '../../core/bad-input.js';
import { EXPLAINING, unlessCut } from '../../workbench/limits.js';
import type { Subcommand } from '../command.js';
import { nameOf, readSaved } from '../files.js';
import { loadCalculi } from '../loading.js';
import { type CalculusFlags, type JsonFlag, type SearchFlags, withOptions } from '../options.js';
import { budgetedOptionsOf } from '../searching.js';
import { Status } from '../status.js';
import { linesOf, present, print } from '../terminal.js';
import { wrap } from '../text/layout.js';
import { traceLines } from '../text/trace.js';

export const replayCommand: Subcommand<
  CalculusFlags & Pick<SearchFlags, 'maxSteps' | 'maxMemory' | 'timeout'> & JsonFlag
> = {
  name: 'replay',
  summary: 'run a saved trace again, step by step, through the rules',
  declare(command) {
    command.argument('<trace>', 'a file saved by trace -o or by step, or - for standard input');
    withOptions(command, 'calculus', 'maxMemory', 'maxSteps', 'timeout', 'json');
  },
  async run([path = ''], flags) {
    const text = await readSaved(path, 'a trace');
    if (/^\s*#lang\b/m.test(text)) {
      refuse(`${nameOf(path)} is a program, not a saved trace. interleave trace FILE -o TRACE saves one.`);
    }
    const { replayed } = await import('../../workbench/saved-traces.js');
    const calculi = await loadCalculi(flags);
    const limits = budgetedOptionsOf(flags);
    const replay = replayed(text, calculi, limits);
    if ('refusal' in replay) {
      const { kind, message, position } = replay.refusal;
      if (kind === 'malformed') throw new BadInput({ message: `In ${nameOf(path)}: ${message}`, position });
      present({ replays: false, message }, flags, (report) => wrap(report.message));
      return Status.failed;
    }
    const lines = (): readonly string[] =>
      linesOf({ replays: true, ...replay.report }, flags, (report, style) => [
        ...traceLines(report, style),
        ...wrap(report.unconfirmed ?? `The rules of ${report.calculus} allow every step.`),
      ]);
    print(unlessCut(limits.budget.windUp(EXPLAINING, lines)));
    return replay.report.unconfirmed === null ? Status.done : Status.inconclusive;
  },
};
