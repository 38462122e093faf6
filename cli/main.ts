import { Command, CommanderError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { subcommands } from './commands/index.js';
import { explainFailure, messageOf } from './failure.js';
import { codeOf } from './files.js';
import { hidePassword, withoutUnknownValue } from './jobs/options.js';
import { Status } from './status.js';
import { warn } from './terminal.js';
import { waitForReadersAtMost } from './writing.js';

const closingHelp = `
Start with:   echo "(join (fork (choose 1 2)))" | interleave explore - --lang chocola
Exit status:  0 done, 1 something fails, 2 bad usage or input, 3 inconclusive`;

function warnOfUsage(text: string): void {
  const message = withoutUnknownValue(text).trimEnd();
  warn(message.replace(/^error: /, 'interleave: '));
}

function commandLine(): Command {
  const program = new Command('interleave')
    .description('Explore every interleaving of a concurrent program, and check its properties.')
    .version(manifest.version)
    .addHelpText('after', closingHelp)
    .configureOutput({ outputError: warnOfUsage })
    .showHelpAfterError('See interleave --help. To explore a program: interleave explore FILE')
    .exitOverride();
  for (const { name, summary, declare, run } of subcommands) {
    const command = program.command(name).description(summary);
    declare(command);
    command.showHelpAfterError(`See interleave ${name} --help.`).action(async () => {
      waitForReadersAtMost(command.opts<{ timeout?: number }>().timeout);
      process.exitCode = await run(command.args, command.opts() as never);
    });
  }
  return program;
}

function reportFailure(error: unknown): Status {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Status.done : Status.badInput;
  const { text, status } = explainFailure(error);
  warn(text);
  if (process.env.INTERLEAVE_DEBUG && error instanceof Error) {
    warn(String((error.cause instanceof Error ? error.cause : error).stack));
  }
  return status;
}

// When a reader such as `head` has had enough, the work goes on, so that the status still tells the truth.
process.stdout.on('error', (error) => {
  if (codeOf(error) === 'EPIPE') return;
  warn(`interleave: Cannot write the output: ${messageOf(error)}`);
  process.exit(Status.badInput);
});
process.stderr.on('error', () => undefined);
process.on('uncaughtException', (error) => process.exit(reportFailure(error)));

commandLine()
  .parseAsync(process.argv.map(hidePassword))
  .catch((error: unknown) => {
    process.exitCode = reportFailure(error);
  });
