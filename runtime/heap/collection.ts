import { Operation, Primitive } from '../../core/values/functions.js';
import { Keyword } from '../../core/values/keyword.js';
import { relocateCache } from './cache.js';
import { Control, FIRST_SLOT, halfSize, MAX_GLOBALS, openSpace, PerWorker, workerWord } from './control.js';
import { copyPieces, copySlots } from './copying.js';
import { SharedHandle } from './handles.js';
import {
  abandonChunk,
  allocate,
  HeapFull,
  highWord,
  lowWord,
  RunEnded,
  self,
  setSlot,
  Tag,
  words,
} from './memory.js';
import { addressAt, pointerTo } from './portable.js';
import { pruners } from './records.js';
import { type Cacheable, isContainer, partsOf, Type, typeOf } from './shapes.js';

/** What this worker's own heap holds of shared memory. */
export interface Roots {
  /** Objects with a shared copy. The copy has all the handles that they have. */
  readonly copies: readonly number[];
  /** Handles that have a record but have never crossed. */
  readonly handles: readonly SharedHandle[];
  readonly objectsWalked: number;
}

/** Stands in an object's `address` while it is known to have been walked. */
const WALKED = -1;

function mayHoldHandles(part: unknown): part is object {
  if (typeof part !== 'object' || part === null) return false;
  return !(part instanceof Keyword || part instanceof Primitive || part instanceof Operation);
}

function findRoots(holdings: readonly unknown[]): Roots {
  const copies = new Set<number>();
  const handles: SharedHandle[] = [];
  const walked: Cacheable[] = [];
  const pending: object[] = [holdings];
  let objectsWalked = 0;
  for (let object = pending.pop(); object !== undefined; object = pending.pop()) {
    objectsWalked++;
    const type = typeOf(object);
    if (!isContainer(type)) {
      const node = object as Cacheable;
      if (node.address > 0) copies.add(node.address);
      if (node.address !== 0) continue;
      node.address = WALKED;
      walked.push(node);
      if (object instanceof SharedHandle && object.record !== null) handles.push(object);
    }
    for (const part of partsOf(object, type)) if (mayHoldHandles(part)) pending.push(part);
  }
  for (const node of walked) node.address = 0;
  return { copies: [...copies], handles, objectsWalked };
}

// Cheney's algorithm. The header of an object that has moved holds its new address, negated.

/** With more of a half than this alive, collections would follow each other without end. */
const FULLEST = 0.85;

let top = 0;

/** Where the last collection moved an object, or 0 if it was dead. Good until the next one starts. */
function destinationOf(address: number): number {
  return Math.max(0, -highWord(address));
}

function move(address: number): number {
  const type = highWord(address);
  if (type < 0) return -type;
  if (type >= Type.firstRecord) pruners.entries[type - Type.firstRecord]?.(addressAt(address));
  const destination = top;
  const size = 1 + lowWord(address);
  copySlots(address, destination, size);
  top += size;
  words[2 * address + 1] = -destination;
  return destination;
}

function moveTargetOf(word: number): void {
  const address = words[word] as number;
  if (address !== 0) words[word] = move(address);
}

/** Gives the slots that hold weak pointers. */
function scanFrom(start: number): number[] {
  const weakSlots: number[] = [];
  for (let address = start; address < top; address += lowWord(address) + 1) {
    const type = highWord(address);
    if (type === Type.string || type === Type.keyword || type === Type.numbers) continue;
    const last = address + lowWord(address);
    for (let slot = address + 1; slot <= last; slot++) {
      const tag = highWord(slot);
      if (tag === Tag.pointer) moveTargetOf(2 * slot);
      else if (tag === Tag.weakPointer && lowWord(slot) !== 0) weakSlots.push(slot);
    }
  }
  return weakSlots;
}

/** Moves all that is alive to the other half. Every other worker has listed its roots and waits. */
function copyLiveObjects(): void {
  const half = halfSize(words);
  const start = words[Control.spaceStart] === FIRST_SLOT ? FIRST_SLOT + half : FIRST_SLOT;
  top = start;
  for (let global = 0; global < MAX_GLOBALS; global++) moveTargetOf(Control.globals + global);
  for (let worker = 0; worker < self.workers; worker++) {
    moveTargetOf(workerWord(worker, PerWorker.inbox));
    moveTargetOf(workerWord(worker, PerWorker.roots));
  }
  for (const slot of scanFrom(start)) words[2 * slot] = destinationOf(lowWord(slot));
  if (top - start > FULLEST * half) throw new HeapFull();
  openSpace(words, start, top, top - start + Atomics.exchange(words, Control.traced, 0));
}

// The workers meet for a collection. The last one to arrive does the copying.

const SPINS = 500;
const NAP_MILLISECONDS = 20;

/** Call it with the stack unwound. `holdings` is all that this worker can still use. Gives its cost. */
export function collect(holdings: readonly unknown[], beforeCopying: () => void): number {
  const roots = findRoots(holdings);
  publish(roots);
  const collections = Atomics.load(words, Control.collections);
  if (Atomics.add(words, Control.arrivals, 1) + 1 === self.workers) {
    beforeCopying();
    copyLiveObjects();
    Atomics.store(words, Control.arrivals, 0);
    Atomics.store(words, Control.isCollectionWanted, 0);
    Atomics.add(words, Control.collections, 1);
    Atomics.notify(words, Control.collections);
  }
  awaitCollection(collections);
  abandonChunk();
  relocateCache(destinationOf);
  for (const handle of roots.handles) handle.record = addressAt(destinationOf(pointerTo(handle.record)));
  return roots.objectsWalked + (words[Control.survivors] as number);
}

function publish({ copies, handles, objectsWalked }: Roots): void {
  const list = allocate(Type.array, copies.length + handles.length);
  let slot = list + 1;
  for (const address of copies) setSlot(slot++, Tag.pointer, address);
  for (const handle of handles) setSlot(slot++, Tag.pointer, pointerTo(handle.record));
  Atomics.store(words, workerWord(self.worker, PerWorker.roots), list);
  Atomics.add(words, Control.traced, objectsWalked);
}

function awaitCollection(collections: number): void {
  for (let round = 0; ; round++) {
    // Read in this order: a run that ends after the collection still needs this worker's handles.
    const hasEnded = Atomics.load(words, Control.hasEnded) !== 0;
    if (Atomics.load(words, Control.collections) !== collections) return;
    if (hasEnded) throw new RunEnded();
    copyPieces();
    if (round > SPINS) Atomics.wait(words, Control.collections, collections, NAP_MILLISECONDS);
  }
}
