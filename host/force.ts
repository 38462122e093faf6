import { createContext, Script } from 'node:vm';

const LONGEST_MS = 2 ** 31 - 1;

let caller: { readonly script: Script; readonly context: { work?: () => void } } | undefined;

/** Runs `work`, but has V8 stop it after `ms`, wherever it is, and then gives false. */
export function runAtMost(ms: number, work: () => void): boolean {
  caller ??= { script: new Script('work()'), context: createContext({}) };
  const { script, context } = caller;
  context.work = work;
  try {
    script.runInContext(context, { timeout: Math.min(Math.ceil(ms), LONGEST_MS), displayErrors: false });
    return true;
  } catch (error) {
    if ((error as { code?: unknown } | null)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  } finally {
    context.work = undefined;
  }
}
