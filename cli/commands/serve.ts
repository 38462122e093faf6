import { once } from 'node:events';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Option } from 'commander';
import { refuse } from '../../core/bad-input.js';
import type { Subcommand } from '../command.js';
import { readProgram } from '../files.js';
import { interruption } from '../interruption.js';
import { option, type ProgramFlags, wholeNumber, withOptions } from '../options.js';
import { Status } from '../status.js';
import { print } from '../terminal.js';

const usualPort = 8642;

interface Flags extends Pick<ProgramFlags, 'variant' | 'calculus'> {
  readonly port?: number;
}

/** A file is read again for each load of the page; a pipe can be read only once. */
async function programAt(path: string, variants: readonly string[]): Promise<() => Promise<string>> {
  const first = await readProgram(path);
  const isFile = path !== '-' && statSync(path).isFile();
  return async () => {
    const { name, text } = isFile ? await readProgram(path) : first;
    // The name goes into links, which should not give away the folders above it.
    return JSON.stringify({ name: basename(name), text, variants });
  };
}

export const serveCommand: Subcommand<Flags> = {
  name: 'serve',
  summary: 'serve the workbench as a web page, to this machine only',
  declare(command) {
    const port = new Option('--port <n>', `0 takes any free port (default: ${usualPort}, if it is free)`);
    command.argument('[file]', 'an .ilv program to open, or - for standard input');
    command.addOption(port.argParser(wholeNumber(0, 65_535))).addOption(option.calculus().hideHelp());
    withOptions(command, 'variant');
  },
  async run([file], { port, variant, calculus }) {
    if (calculus !== undefined)
      refuse('The page has the built-in calculi only, so serve takes no --calculus.');
    if (variant !== undefined && file === undefined) refuse('--variant needs a program to apply to.');
    const { addressOf, serve, siteOf } = await import('../serving/server.js');
    // This code runs from a bundle in dist, next to the built page.
    const site = siteOf(fileURLToPath(new URL('web', import.meta.url)));
    if (file !== undefined) site.set('program.json', await programAt(file, variant ?? []));
    const server = await serve(site, port === undefined ? [usualPort, 0] : [port]);
    const interrupted = once(interruption(), 'abort');
    print([`The workbench is at ${addressOf(server)} (Ctrl-C stops)`]);
    await interrupted;
    server.close().closeAllConnections();
    return Status.done;
  },
};
