import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Option } from 'commander';
import { refuse } from '../../core/bad-input.js';
import type { Subcommand } from '../command.js';
import { interruption } from '../interruption.js';
import { type ProgramFlags, wholeNumber, withOptions } from '../options.js';
import { Status } from '../status.js';
import { print } from '../terminal.js';

const usualPort = 8642;

interface Flags extends Pick<ProgramFlags, 'variant' | 'calculus'> {
  readonly port?: number;
}

export const serveCommand: Subcommand<Flags> = {
  name: 'serve',
  summary: 'serve the workbench as a web page, to this machine only',
  declare(command) {
    const port = new Option('--port <n>', `0 takes any free port (default: ${usualPort}, if it is free)`);
    command.argument('[file]', 'an .ilv program to open, or - for standard input');
    command.addOption(port.argParser(wholeNumber(0, 65_535)));
    withOptions(command, 'variant', 'calculus');
  },
  async run([file], { port, variant, calculus }) {
    if (variant !== undefined && file === undefined) refuse('--variant needs a program to apply to.');
    const { addressOf, serve, siteOf } = await import('../serving/server.js');
    const { userFiles } = await import('../serving/user-files.js');
    // This code runs from a bundle in dist, next to the built page.
    const site = siteOf(fileURLToPath(new URL('web', import.meta.url)));
    for (const [name, contents] of await userFiles(file, variant ?? [], calculus ?? []))
      site.set(name, contents);
    const server = await serve(site, port === undefined ? [usualPort, 0] : [port]);
    const interrupted = once(interruption(), 'abort');
    print([`The workbench is at ${addressOf(server)} (Ctrl-C stops)`]);
    await interrupted;
    server.close().closeAllConnections();
    return Status.done;
  },
};
