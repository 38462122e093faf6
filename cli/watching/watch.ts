import { spawn } from 'node:child_process';
import { relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { counted } from '../../core/wording.js';
import { Status } from '../status.js';
import { showStatus, warn } from '../terminal.js';
import { changesBetween, checkCanBeReread, type Inputs, type Snapshot, snapshotOf } from './snapshot.js';

/** Polling follows names, so it sees a save by rename, a folder made anew and a network drive alike. */
const POLL_MS = 200;
/** An editor may move a file away before it writes the new one. */
const POLLS_FOR_MISSING_FILE = 5;

interface Run {
  /** Ends it if it is under way, and gives its status. */
  stop(): Promise<Status>;
}

/** Each run is a process, so that modules are loaded afresh, and a rule that loops or crashes ends only that. */
function startRun(env: NodeJS.ProcessEnv): Run {
  const args = [...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'inherit', 'inherit'] });
  const ended = new Promise<Status>((resolve) => {
    child.on('error', (error) => warn(`interleave: Cannot start a run: ${error.message}`));
    child.on('close', (code, signal) => {
      const ending = signal === null ? `Status ${code}` : `Ended by ${signal}`;
      if (!child.killed) warn(`${ending}. Watching for changes (Ctrl-C stops).`);
      resolve(Object.values(Status).find((status) => status === code) ?? Status.inconclusive);
    });
  });
  return {
    stop() {
      // Takes over the run's line of progress, for the next message to clear.
      if (child.kill('SIGKILL')) showStatus('');
      return ended;
    },
  };
}

/** The files once they have changed and come to rest; `null` if the watch is ended first. */
async function nextChange(inputs: Inputs, before: Snapshot, signal: AbortSignal): Promise<Snapshot | null> {
  let latest = before;
  let quietPolls = 0;
  for (;;) {
    await sleep(POLL_MS, undefined, { signal }).catch(() => undefined);
    if (signal.aborted) return null;
    const now = snapshotOf(inputs);
    quietPolls = changesBetween(latest, now).length === 0 ? quietPolls + 1 : 0;
    latest = now;
    const changes = changesBetween(before, now);
    const needed = changes.every((file) => now.has(file)) ? 1 : POLLS_FOR_MISSING_FILE;
    if (changes.length > 0 && quietPolls >= needed) return now;
  }
}

function changesText([first = '', ...others]: readonly string[]): string {
  const rest = others.length === 0 ? '' : ` and ${counted(others.length, 'other file')}`;
  return `${relative('', first)}${rest} changed.`;
}

/** Runs this process's command line again after each change, until Ctrl-C. Gives the status of the last run. */
export async function watch(inputs: Inputs, env: NodeJS.ProcessEnv): Promise<Status> {
  checkCanBeReread(inputs);
  const ending = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => ending.abort());
  let snapshot = snapshotOf(inputs);
  for (;;) {
    const run = startRun(env);
    process.once('exit', run.stop);
    const changed = await nextChange(inputs, snapshot, ending.signal);
    const status = await run.stop();
    process.off('exit', run.stop);
    if (changed === null || ending.signal.aborted) return status;
    warn(`\n${changesText(changesBetween(snapshot, changed))}`);
    snapshot = changed;
  }
}
