import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { type CalculusFlags, wholeNumber } from '../options.js';

const HIDDEN = '***';

/** A URL, mistyped ones included, and what is before it. One in a string, as in `--set x="…"`, is data. */
const urlArgument = /^("?[^"]*?)([a-z]+:\/\/|rediss?(?::\/?|\/\/))(.*)$/is;

/** `USER:PASSWORD@HOST`, with no scheme. A file that is there, or is named like one that we write, is left alone. */
const bareAddress = /^(--[\w-]+[= ])?([\w.-]*:[^\s/\\]*@[^\s@]+)(?<!\.(?:ilv|json|svg|dot|gv|xml))$/;

/** From each URL that was changed to what the user wrote. */
const originals = new Map<string, string>();

function hideBarePassword(argument: string): string {
  const [, before = '', address] = bareAddress.exec(argument) ?? [];
  if (address === undefined || existsSync(address)) return argument;
  const hidden = address.replace(/^.*@/, `${HIDDEN}@`);
  originals.set(hidden, address);
  return before + hidden;
}

/**
 * Takes the user and the password out of a command-line argument before it is parsed. Then no message can
 * echo them, wherever a slip puts the URL.
 */
export function hidePassword(argument: string): string {
  const [, before, scheme, rest] = urlArgument.exec(argument) ?? [];
  if (rest === undefined) return hideBarePassword(argument);
  const hidden = scheme + rest.replace(/([?&]password=).*/is, `$1${HIDDEN}`).replace(/^.*@/s, `${HIDDEN}@`);
  originals.set(hidden, scheme + rest);
  return before + hidden;
}

/** For the one option that needs the URL as it was written. */
export function withPassword(url: string): string {
  return originals.get(url.trimStart()) ?? url;
}

/** Commander quotes all of an unknown `--flag=value`, and the value may be a password by itself. */
export function withoutUnknownValue(message: string): string {
  return message.replace(/(unknown option '[^=']*)=.*'/s, "$1'");
}

const MOST_THREADS = 256;

/** About what it takes to start threads and warm them up. */
export const WORTH_THREADS_MS = 1000;

export interface JobFlags extends CalculusFlags {
  readonly workers?: number;
  readonly queue?: string;
}

export function workersOption(work = 'work on'): Option {
  const description = `how many threads to ${work} (default: one for each core)`;
  return new Option('--workers <n>', description).argParser(wholeNumber(1, MOST_THREADS));
}

export function queueOption(description: string): Option {
  return new Option('--queue <url>', description).argParser(withPassword);
}

export function withJobOptions(command: Command): Command {
  return command
    .addOption(workersOption().conflicts('queue'))
    .addOption(queueOption('leave the work to the interleave workers of this redis:// queue'));
}

export function withSampleJobOptions(command: Command): Command {
  return command
    .addOption(workersOption('follow a --sample on').conflicts('queue'))
    .addOption(queueOption('leave a --sample to the interleave workers of this redis:// queue'));
}

export function threadCount({ workers }: JobFlags): number {
  return workers ?? availableParallelism();
}
