import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

export const MEGABYTE = 2 ** 20;
/** V8 gives up well before its old generation is full. */
const USABLE_HEAP_SHARE = 0.8;
const FULL_HEAP_SHARE = 0.6;
/** A collection that frees less than this would only be followed by another. */
const WORTHWHILE_SHARE = 0.1;

export interface GaugeOptions {
  /** Leaves out buffers, which live outside the JavaScript heap. */
  readonly isHeapOnly?: boolean;
  /** Counts only the growth from the least that has been in use since the gauge was made. */
  readonly isRelative?: boolean;
  onFullHeap?(): void;
}

let usableHeap: number | undefined;
let collector: (() => void) | undefined;

/** V8 tells only the sum of its generations' limits. The young one has at most 192 MB from V8 13 on. */
function oldGenerationLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const given = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]);
  const total = getHeapStatistics().heap_size_limit / MEGABYTE;
  if (given > 0) return Math.min(given, total);
  const young = Number.parseInt(process.versions.v8, 10) >= 13 ? 192 : 48;
  return Math.max(total - young, total / 4);
}

function measure(): { readonly heap: number; readonly buffers: number } {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return { heap: heap / MEGABYTE, buffers: buffers / MEGABYTE };
}

function collectGarbage(): void {
  if (collector === undefined) setFlagsFromString('--expose-gc');
  collector ??= runInNewContext('gc') as () => void;
  collector();
}

/**
 * A `memoryInUse` for a budget. It reads as `Infinity` when Node's own heap is nearly full, and it does not
 * hold the garbage of one search against the next.
 */
export function memoryGauge({ isHeapOnly, isRelative, onFullHeap }: GaugeOptions = {}) {
  let baseline = isRelative ? Infinity : 0;
  function read(wanted: number): { readonly used: number; readonly heapShare: number } {
    const { heap, buffers } = measure();
    usableHeap ??= oldGenerationLimit() * USABLE_HEAP_SHARE;
    const all = isHeapOnly ? heap : heap + buffers;
    baseline = Math.min(baseline, all);
    return { used: all - baseline, heapShare: (heap + wanted) / usableHeap };
  }
  if (isRelative) read(0);
  return (room: number, wanted: number): number => {
    const before = read(wanted);
    if (before.used < room && before.heapShare < 1) return before.used;
    collectGarbage();
    const most = room * (1 - WORTHWHILE_SHARE);
    // Buffers that one collection finds dead are counted until the next.
    if (!isHeapOnly && read(wanted).used > most && measure().buffers > room - most) collectGarbage();
    const { used, heapShare } = read(wanted);
    if (used > most) return Math.max(used, room + 1);
    if (heapShare <= FULL_HEAP_SHARE / USABLE_HEAP_SHARE) return used;
    onFullHeap?.();
    return Infinity;
  };
}
