import type { CalculusFlags } from './options.js';
import { Status } from './status.js';
import { clearStatus } from './terminal.js';

/** Work that is over sooner is spared the start of a thread. */
const LISTENER_AFTER_MS = 150;

/**
 * A handler of SIGINT runs only when its thread is idle, but `breakOnSigint` works on any thread. Once it
 * has been used up, the signal is back to its default action, so the second Ctrl-C needs no JavaScript.
 */
const LISTENER = `
  const { parentPort, workerData } = require('node:worker_threads');
  globalThis.pressed = workerData;
  try {
    require('node:vm').runInThisContext('Atomics.wait(pressed, 0, 0)', { breakOnSigint: true });
  } catch {
    Atomics.store(pressed, 0, 1);
    parentPort.postMessage('pressed');
  }`;

let controller: AbortController | undefined;
let pressed: Int32Array | undefined;

function interrupt(): void {
  clearStatus();
  controller?.abort();
}

/** From the first call on, Ctrl-C aborts this signal and the command winds up. A second Ctrl-C ends it at once. */
export function interruption(): AbortSignal {
  if (controller !== undefined) return controller.signal;
  controller = new AbortController();
  const { signal } = controller;
  process.on('SIGINT', () => {
    if (signal.aborted) process.exit(Status.inconclusive);
    interrupt();
  });
  return signal;
}

function startListener(): void {
  if (pressed !== undefined) return;
  pressed = new Int32Array(new SharedArrayBuffer(4));
  // An import would slow every start.
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const listener = new Worker(LISTENER, { eval: true, workerData: pressed, execArgv: [], env: {} });
  // Without the thread, Ctrl-C is still noticed whenever this one is idle.
  listener
    .on('message', interrupt)
    .on('error', () => undefined)
    .unref();
}

/** Like `interruption`, for work that keeps this thread busy and reads `aborted` now and then. */
export function interruptionOfWork({ calculus }: CalculusFlags): { readonly aborted: boolean } {
  const signal = interruption();
  const listensFrom = performance.now() + LISTENER_AFTER_MS;
  // A user's rule may never come back to read it.
  if (calculus !== undefined) startListener();
  return {
    get aborted(): boolean {
      if (signal.aborted) return true;
      if (performance.now() >= listensFrom) startListener();
      if (pressed !== undefined && Atomics.load(pressed, 0) !== 0) interrupt();
      return signal.aborted;
    },
  };
}
