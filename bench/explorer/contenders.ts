import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Contender } from '../harness/benchmark.js';
import { interleave, projectPath, runProcess, sizeArguments } from '../harness/process.js';

interface Explored {
  readonly outcomes: readonly { readonly text: string }[];
  readonly stats: { readonly states: number };
}

export function modelPath(family: string, extension: string): string {
  return projectPath(`bench/explorer/${family}/model.${extension}`);
}

function outcomeSet(texts: readonly string[]): string {
  return [...new Set(texts)].sort().join('\n');
}

function captured(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, part]) => part ?? '');
}

function printedOutcomes(output: string): string[] {
  return captured(output, /^outcome (.*)$/gm);
}

export function explorer(family: string, n: number, ...options: readonly string[]): Contender {
  const command = interleave(
    'explore',
    modelPath(family, 'ilv'),
    ...sizeArguments({ n }),
    '--json',
    ...options,
  );
  return {
    name: 'interleave',
    run(directory) {
      const { output, ms, peakMb } = runProcess(directory, command);
      const { outcomes, stats } = JSON.parse(output) as Explored;
      return {
        result: outcomeSet(outcomes.map(({ text }) => text)),
        ms,
        peakMb,
        counts: { states: stats.states },
      };
    },
  };
}

export const SEARCH_ALONE = 'ms of search';

/** Generates the verifier, compiles it and searches. `macros` are for the model's preprocessor. */
export function spin(family: string, n: number, macros: Readonly<Record<string, string>> = {}): Contender {
  const defines = Object.entries({ N: String(n), ...macros }).map(
    ([name, text]) => `#define ${name} ${text}\n`,
  );
  const compile = ['gcc', '-O2', '-w', '-DSAFETY', '-DNOFAIR', '-DNOBOUNDCHECK', '-DVECTORSZ=8192'];
  return {
    name: 'Spin',
    needs: ['spin', 'gcc'],
    prepare(directory) {
      writeFileSync(
        join(directory, 'sized.pml'),
        `${defines.join('')}#include "${modelPath(family, 'pml')}"\n`,
      );
    },
    run(directory) {
      const generating = runProcess(directory, ['spin', '-a', 'sized.pml']);
      const compiling = runProcess(directory, [...compile, '-o', 'pan', 'pan.c']);
      const { output, ms, peakMb } = runProcess(directory, ['./pan', '-m1000000', '-n']);
      if (!output.includes('errors: 0') || /too small|not completed/.test(output))
        throw new Error(output.slice(-2000));
      const counts = { states: Number(captured(output, /(\S+) states, stored/g)[0]), [SEARCH_ALONE]: ms };
      return {
        result: outcomeSet(printedOutcomes(output)),
        ms: generating.ms + compiling.ms + ms,
        peakMb,
        counts,
      };
    },
  };
}

/** Generates the verifier, compiles it and searches, on all cores. */
export function rumur(family: string, n: number): Contender {
  // Schedules serve only its error traces, and with 32 members of a scalarset its verifier hangs on them.
  const generate = ['rumur', '--deadlock-detection', 'off', '--scalarset-schedules', 'off'];
  const compile = ['gcc', '-std=c11', '-O3', '-mcx16', '-o', 'verifier', 'verifier.c', '-lpthread'];
  return {
    name: 'Rumur',
    needs: ['rumur', 'gcc'],
    prepare(directory) {
      const model = readFileSync(modelPath(family, 'm'), 'utf8');
      writeFileSync(join(directory, 'sized.m'), `const N: ${n};\n${model}`);
    },
    run(directory) {
      const generating = runProcess(directory, [...generate, '--output', 'verifier.c', 'sized.m']);
      const compiling = runProcess(directory, compile);
      const { output, ms, peakMb } = runProcess(directory, ['./verifier']);
      const states = Number(captured(output, /(\d+) states, \d+ rules fired/g)[0]);
      return {
        result: outcomeSet(captured(output, /\boutcome:(\d+)/g)),
        ms: generating.ms + compiling.ms + ms,
        peakMb,
        counts: { states, [SEARCH_ALONE]: ms },
      };
    },
  };
}

export function maude(family: string, n: number): Contender {
  return {
    name: 'Maude',
    needs: ['maude'],
    prepare(directory) {
      writeFileSync(join(directory, 'search.maude'), `search init(${n}) =>! S:State .\nquit\n`);
    },
    run(directory) {
      const command = [
        'maude',
        '-no-banner',
        '-batch',
        '-no-wrap',
        modelPath(family, 'maude'),
        join(directory, 'search.maude'),
      ];
      const { output, ms, peakMb } = runProcess(directory, command);
      const ends = captured(output, /^S:State --> (.*)$/gm).map((end) =>
        end.replace(/^outcome\("(.*)"\)$/, '$1'),
      );
      const states = Number(captured(output, /^states: (\d+)/gm).at(-1));
      const searchMs = Number(captured(output, /\((\d+)ms real\)/g).at(-1));
      return { result: outcomeSet(ends), ms, peakMb, counts: { states, [SEARCH_ALONE]: searchMs } };
    },
  };
}

/** The model is compiled beforehand, which is not timed. */
export function redex(family: string, n: number): Contender {
  return {
    name: 'Redex',
    needs: ['racket', 'raco'],
    prepare(directory) {
      copyFileSync(modelPath(family, 'rkt'), join(directory, 'model.rkt'));
      runProcess(directory, ['raco', 'make', 'model.rkt']);
    },
    run(directory) {
      const { output, ms, peakMb } = runProcess(directory, ['racket', 'model.rkt', String(n)]);
      const searchMs = Number(captured(output, /real time: (\d+)/g)[0]);
      return {
        result: outcomeSet(printedOutcomes(output)),
        ms,
        peakMb,
        counts: { [SEARCH_ALONE]: searchMs },
      };
    },
  };
}
