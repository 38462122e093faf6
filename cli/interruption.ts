import type { CalculusFlags } from './options.js';
import { Status } from './status.js';
import { clearStatus } from './terminal.js';

/** Work that is over sooner is spared the start of a thread. */
const LISTENER_AFTER_MS = 150;
const LISTENER_PATIENCE_MS = 5000;

/**
 * A handler of SIGINT runs only when its thread is idle, but `breakOnSigint` works on any thread. Once it
 * has been used up, the signal is back to its default action, so the second Ctrl-C needs no JavaScript.
 */
const LISTENER = `
  const { parentPort, workerData } = require('node:worker_threads');
  globalThis.flags = workerData;
  try {
    const listen = 'Atomics.store(flags, 1, 1); Atomics.notify(flags, 1); Atomics.wait(flags, 0, 0)';
    require('node:vm').runInThisContext(listen, { breakOnSigint: true });
  } catch {
    Atomics.store(flags, 0, 1);
    parentPort.postMessage('pressed');
  }`;

let controller: AbortController | undefined;
/** Whether Ctrl-C has been pressed, and whether the listener is ready. */
let flags: Int32Array | undefined;

function interrupt(): void {
  clearStatus();
  controller?.abort();
}

/** From the first call on, Ctrl-C aborts this signal and the command winds up. A second Ctrl-C ends it at once. */
export function interruption(): AbortSignal {
  if (controller !== undefined) return controller.signal;
  controller = new AbortController();
  const { signal } = controller;
  // A handler would take the signal away from the listener.
  if (flags?.[1] === 1) return signal;
  process.on('SIGINT', () => {
    if (signal.aborted) process.exit(Status.inconclusive);
    interrupt();
  });
  return signal;
}

function startListener(): Int32Array {
  if (flags !== undefined) return flags;
  flags = new Int32Array(new SharedArrayBuffer(8));
  // An import would slow every start.
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const listener = new Worker(LISTENER, { eval: true, workerData: flags, execArgv: [], env: {} });
  // Without the thread, Ctrl-C is still noticed whenever this one is idle.
  listener
    .on('message', interrupt)
    .on('error', () => undefined)
    .unref();
  return flags;
}

/** Like `interruption`, for work that keeps this thread busy and reads `aborted` now and then. */
export function interruptionOfWork({ calculus }: CalculusFlags): { readonly aborted: boolean } {
  // A user's rule may never come back to read it, so the listener has to be there first.
  if (calculus !== undefined) Atomics.wait(startListener(), 1, 0, LISTENER_PATIENCE_MS);
  const signal = interruption();
  const listensFrom = performance.now() + LISTENER_AFTER_MS;
  return {
    get aborted(): boolean {
      if (signal.aborted) return true;
      if (performance.now() >= listensFrom) startListener();
      if (flags !== undefined && Atomics.load(flags, 0) !== 0) interrupt();
      return signal.aborted;
    },
  };
}
