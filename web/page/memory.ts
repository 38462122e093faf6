// Where a tab keeps programs: the one on show in its address, and the rest in its session storage.
import type { Program } from '../protocol.js';
import { linkTo, programOfLink } from './link.js';

const mostSetAside = 20;

/** What was typed since the address last changed. Browsers limit how often it may. */
interface Typed {
  readonly address: string;
  readonly program: Program;
}

interface Stored {
  readonly typed: Typed | null;
  readonly setAside: readonly Program[];
}

function keyOf(name: keyof Stored): string {
  return `interleave 1 ${location.pathname} ${name}`;
}

function recall<Name extends keyof Stored>(name: Name): Stored[Name] | null {
  try {
    return JSON.parse(sessionStorage.getItem(keyOf(name)) ?? 'null');
  } catch {
    return null;
  }
}

function store<Name extends keyof Stored>(name: Name, value: Stored[Name]): void {
  try {
    sessionStorage.setItem(keyOf(name), JSON.stringify(value));
  } catch {
    // Storage is full or forbidden. The address and the history still have the programs.
  }
}

export function isSameText(left: Program, right: Program): boolean {
  return left.name === right.name && left.text === right.text;
}

export function noteTyping(program: Program): void {
  store('typed', { address: location.href, program });
}

/** `null` if the address has none, and nothing was typed under it. */
export function programOfAddress(): Program | null {
  const typed = recall('typed');
  return typed?.address === location.href ? typed.program : programOfLink(location.href);
}

/** The page's own program needs no `#` part, so that a reload reads its file again. */
export function writeAddress(program: Program, home: Program, how: 'replaceState' | 'pushState'): void {
  const isHome = isSameText(program, home) && `${program.variants}` === `${home.variants}`;
  if (recall('typed')?.address === location.href) store('typed', null);
  history[how](null, '', isHome ? location.pathname + location.search : linkTo(program));
}

export function programsSetAside(): readonly Program[] {
  return recall('setAside') ?? [];
}

/** Notes that `next` takes the place of `left`, which is `null` if it is not the user's own work. */
export function setAside(left: Program | null, next: Program): void {
  const all = [...(left === null ? [] : [left]), ...programsSetAside()];
  const distinct = all.filter((program, at) => all.findIndex((other) => isSameText(other, program)) === at);
  store('setAside', distinct.filter((program) => !isSameText(program, next)).slice(0, mostSetAside));
}
