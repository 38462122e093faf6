import type { History, Observation } from '../../explorer/conformance/history.js';
import type { RunResult, Sighting } from '../../runtime/results.js';

/** The attempts that aborted, and those begun in a turn that depends on one. */
function undoneAttempts(sightings: readonly Sighting[]): Set<number> {
  const undone = new Set(sightings.flatMap((sighting) => (sighting.type === 'abort' ? [sighting.id] : [])));
  for (const sighting of sightings) {
    if (sighting.type === 'begin' && undone.has(sighting.attempt)) undone.add(sighting.id);
  }
  return undone;
}

class ThreadNames {
  private readonly names = new Map<number, string>();
  private readonly counts = new Map<string, number>();

  /** Only main has no start. */
  of(thread: number): string {
    return this.names.get(thread) ?? 'main';
  }

  start({ thread, id, label, kind }: Extract<Sighting, { type: 'start' }>): void {
    const stem = `${this.of(thread)}/${kind === undefined ? '' : `${kind}-`}`;
    if (label === undefined) this.counts.set(stem, (this.counts.get(stem) ?? 0) + 1);
    this.names.set(id, `${stem}${label ?? this.counts.get(stem)}`);
  }
}

/** The history of a run that was recorded, with the lines in about the order in which things happened. */
export function recordedHistory({ recorded, outcome }: RunResult): History | null {
  if (recorded === null) return null;
  const { sightings, observes, omitsAborted } = recorded;
  const undone = undoneAttempts(sightings);
  const names = new ThreadNames();
  /** What an attempt reads is settled when it begins, so its first line stands there. */
  const beginnings = new Map<number, number>();
  const placed: (Omit<Observation, 'line'> & { readonly place: number })[] = [];
  for (const sighting of sightings.filter(({ attempt }) => !undone.has(attempt))) {
    const { thread, place } = sighting;
    if (sighting.type === 'start') names.start(sighting);
    if (sighting.type === 'begin' && !undone.has(sighting.id)) beginnings.set(thread, place);
    if (sighting.type !== 'result') continue;
    const { op, result } = sighting;
    placed.push({ thread: names.of(thread), op, result, place: beginnings.get(thread) ?? place });
    beginnings.delete(thread);
  }
  const observations = placed
    .sort((left, right) => left.place - right.place)
    .map(({ thread, op, result }, index) => ({ thread, op, result, line: index + 2 }));
  return {
    observes,
    aborted: omitsAborted ? 'omitted' : 'listed',
    observations,
    outcome: outcome && { text: outcome.text, line: observations.length + 2 },
  };
}
