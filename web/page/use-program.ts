import { useEffect, useRef, useState } from 'preact/hooks';
import type { Program } from '../protocol.js';
import { engines, loadModules } from './engine.js';
import { isSameText, noteTyping, programOfAddress, setAside, writeAddress } from './memory.js';
import { fetchSite, fetchStamps, type Site } from './site.js';

const typingPauseMs = 400;
const pollMs = 500;

export interface ProgramState {
  readonly site: Site;
  /** What the editor holds. */
  readonly draft: Program;
  /** What the results are about. It follows the draft once the typing pauses. */
  readonly program: Program;
  type(change: Partial<Program>): void;
  /** Changes the program at once, and searches again. */
  change(change: Partial<Program>): void;
  /** Puts another program in its place. Back returns to this one. */
  open(program: Program): void;
}

/** Calls `onChange` whenever a file of `interleave serve` has changed. */
async function followFiles({ stamps: first }: Site, onChange: (site: Site) => void): Promise<void> {
  let known = first;
  while (known !== null && (known.program ?? known.modules) !== null) {
    await new Promise((resume) => setTimeout(resume, pollMs));
    const stamps = await fetchStamps();
    if (stamps === null || JSON.stringify(stamps) === JSON.stringify(known)) continue;
    const site = await fetchSite();
    if (site.stamps === null) continue;
    known = site.stamps;
    onChange(site);
  }
}

/** No way of leaving a program loses it: it stays in the tab's history and in the picker. */
export function useProgram(firstSite: Site): ProgramState {
  const [site, setSite] = useState(firstSite);
  const [draft, setDraft] = useState(() => programOfAddress() ?? site.home);
  const [program, setProgram] = useState(draft);
  // For the listeners, which outlive a rendering.
  const latest = useRef({ site, draft }).current;
  const pause = useRef<number | undefined>(undefined);

  function edit(next: Program): void {
    clearTimeout(pause.current);
    latest.draft = next;
    setDraft(next);
  }

  function settle(next: Program, how: 'replaceState' | 'pushState' = 'replaceState'): void {
    for (const engine of Object.values(engines)) engine.abandon();
    edit(next);
    setProgram(next);
    writeAddress(next, latest.site.home, how);
  }

  function type(change: Partial<Program>): void {
    edit({ ...latest.draft, ...change });
    noteTyping(latest.draft);
    pause.current = window.setTimeout(() => settle(latest.draft), typingPauseMs);
  }

  function leaveFor(next: Program): void {
    const { home, examples } = latest.site;
    const isOwn = ![home, ...examples].some((offered) => isSameText(offered, latest.draft));
    setAside(isOwn ? latest.draft : null, next);
  }

  function open(next: Program): void {
    writeAddress(latest.draft, latest.site.home, 'replaceState');
    leaveFor(next);
    settle({ ...next }, 'pushState');
  }

  function follow(changed: Site): void {
    const { hosted: before, home } = latest.site;
    // A file that cannot be read just now may come back.
    const hosted = changed.hosted ?? before;
    latest.site = { ...changed, hosted, home: hosted ?? home };
    setSite(latest.site);
    const hasNewRules = loadModules(changed.stamps?.modules ?? null);
    const shown = latest.draft;
    if (hosted !== null && hosted.text !== before?.text && shown.name === (before ?? home).name) {
      const isEdited = shown.text !== (before ?? home).text;
      (isEdited ? open : settle)({ ...hosted, variants: shown.variants });
    } else if (hasNewRules) settle({ ...shown });
  }

  useEffect(() => {
    window.onpopstate = () => {
      const next = programOfAddress() ?? latest.site.home;
      leaveFor(next);
      settle({ ...next });
    };
    void followFiles(firstSite, follow);
  }, []);

  return { site, draft, program, type, open, change: (change) => settle({ ...latest.draft, ...change }) };
}
