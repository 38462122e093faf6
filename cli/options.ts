import { type Command, InvalidArgumentError, Option } from 'commander';
import { grouped } from '../core/wording.js';
import { defaultLimits, type Reduction, reductions } from '../workbench/limits.js';

export interface CalculusFlags {
  readonly calculus?: readonly string[];
}

export interface ProgramFlags extends CalculusFlags {
  readonly variant?: readonly string[];
  readonly set?: Readonly<Record<string, string>>;
  readonly lang?: string;
}

export interface SearchFlags {
  readonly reduction?: Reduction;
  readonly maxStates?: number;
  readonly maxMemory?: number;
  readonly maxSteps?: number;
  readonly timeout?: number;
  readonly sample?: number;
  readonly seed?: number;
  readonly profile?: boolean;
}

export interface AgainstFlags {
  readonly against?: readonly string[];
  readonly refines?: boolean;
}

export interface JsonFlag {
  readonly json?: boolean;
}

/** A parser for an option's value. It takes `2000000`, `2_000_000`, `2,000,000` and `2e6`. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  return (text) => {
    const isNumeral = /^-?(\d+(e\d+)?|\d{1,3}([,_]\d{3})+)$/i.test(text);
    const value = Number(text.replace(/[,_]/g, ''));
    if (isNumeral && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

export function seconds(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number of seconds above 0, such as 30 or 0.5.');
}

/** A parser for `A,B`, in an option that may also be repeated. */
export function names(text: string, earlier: readonly string[] = []): string[] {
  const listed = text.split(',').map((name) => name.trim());
  if (listed.includes('')) throw new InvalidArgumentError('It must be names with commas between them.');
  return [...new Set([...earlier, ...listed])];
}

function setting(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, name, value] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) {
    throw new InvalidArgumentError('It must be NAME=VALUE, such as n=4.');
  }
  return { ...earlier, [name]: value };
}

function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** Each makes a new option, since commander ties an option to one command. */
export const option = {
  variant: () => new Option('--variant <a,b>', 'change the rules by these variants').argParser(names),
  against: () =>
    new Option('--against <a,b>', 'compare with the rules under these variants, or default').argParser(names),
  refines: () => new Option('--refines', 'ask only that the --against side has every outcome of the other'),
  set: () => new Option('--set <name=value>', 'replace the value of a top-level def').argParser(setting),
  lang: () => new Option('--lang <name>', 'the language of a file with no #lang line'),
  calculus: () =>
    new Option('--calculus <module>', 'load your own calculi, variants or properties').argParser(repeated),
  reduction: () =>
    new Option(
      '--reduction <kind>',
      'none follows every step in every state; audit also checks that the reduction would lose nothing',
    ).choices(reductions),
  maxStates: () =>
    new Option(
      '--max-states <n>',
      `stop a search at this many states (default: ${grouped(defaultLimits.maxStates)})`,
    ).argParser(wholeNumber(1)),
  maxMemory: () =>
    new Option(
      '--max-memory <mb>',
      `stop at this many megabytes (default: ${grouped(defaultLimits.maxMemory)})`,
    ).argParser(wholeNumber(1)),
  maxSteps: () =>
    new Option(
      '--max-steps <n>',
      `the most base steps between two operations (default: ${grouped(defaultLimits.maxSteps)})`,
    ).argParser(wholeNumber(1)),
  timeout: () => new Option('--timeout <seconds>', 'stop after this long').argParser(seconds),
  sample: () =>
    new Option('--sample <n>', 'follow n random schedules in place of a full search').argParser(
      wholeNumber(1),
    ),
  seed: () =>
    new Option('--seed <s>', 'the seed of the random choices').argParser(
      wholeNumber(-(2 ** 31), 2 ** 32 - 1),
    ),
  profile: () => new Option('--profile', 'say which rules and lines the states and the time come from'),
  json: () => new Option('--json', 'print one JSON object'),
} satisfies Record<string, () => Option>;

export type OptionName = keyof typeof option;

export const programOptions = ['variant', 'set', 'lang', 'calculus'] as const;
export const limitOptions = ['reduction', 'maxStates', 'maxMemory', 'maxSteps', 'timeout'] as const;
export const searchOptions = [...limitOptions, 'sample', 'seed'] as const;

export function withOptions(command: Command, ...wanted: readonly OptionName[]): Command {
  for (const name of wanted) command.addOption(option[name]());
  return command;
}
