import type { Subcommand } from '../command.js';
import { watchable } from '../watching/watchable.js';
import { checkCommand } from './check.js';
import { compareCommand } from './compare.js';
import { conformCommand } from './conform.js';
import { diffCommand } from './diff.js';
import { exploreCommand } from './explore.js';
import { fuzzCommand } from './fuzz.js';
import { graphCommand } from './graph.js';
import { mutateCommand } from './mutate.js';
import { replayCommand } from './replay.js';
import { rulesCommand } from './rules.js';
import { runCommand } from './run.js';
import { serveCommand } from './serve.js';
import { stepCommand } from './step.js';
import { testCommand } from './test.js';
import { traceCommand } from './trace.js';
import { workerCommand } from './worker.js';

/** In the order of the help text. */
export const subcommands: readonly Subcommand[] = [
  watchable(exploreCommand),
  watchable(checkCommand),
  traceCommand,
  replayCommand,
  stepCommand,
  serveCommand,
  graphCommand,
  watchable(testCommand),
  fuzzCommand,
  diffCommand,
  mutateCommand,
  rulesCommand,
  runCommand,
  compareCommand,
  conformCommand,
  workerCommand,
];
