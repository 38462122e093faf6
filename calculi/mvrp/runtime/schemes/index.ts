import type { Running } from '../records.js';
import { globalLock } from './global-lock.js';
import { inputLocks } from './input-locks.js';
import { multiversion } from './multiversion.js';
import type { Scheme } from './scheme.js';
import { stm } from './stm.js';

const schemes = [multiversion, globalLock, stm, inputLocks];

/** Under the global lock nothing can conflict, so adding `stm` to it changes nothing. A variant overrules the switch. */
export function schemeFor(settings: ReadonlySet<string>): Scheme {
  if (settings.has('global-lock')) return globalLock;
  if (settings.has('stm')) return stm;
  return settings.has('input-locks') ? inputLocks : multiversion;
}

export function numberOf(scheme: Scheme): number {
  return schemes.indexOf(scheme);
}

export function schemeOf(running: Running): Scheme {
  return schemes[running.info] as Scheme;
}
