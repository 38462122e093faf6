import { poll } from '../../core/polling.js';
import { doubled, objectList } from '../storage/int-list.js';
import { ABSENT, PairMap, scramble } from '../storage/pair-map.js';
import type { Layout } from './layout.js';
import type { Column } from './parts.js';
import { KEYS_PROBE } from './row-store.js';

const FIRST_CAPACITY = 1 << 15;

/** One result in so many is followed, to see whether it has to be learnt again. */
const SAMPLE_MASK = 63;
const MOST_RELEARNT = 1 / 4;

/** How many results are worth remembering. It grows until little of what was forgotten is needed again. */
export class Capacity {
  private readonly followed = new Set<number>();
  private sampled = 0;
  private relearnt = 0;

  constructor(private results = FIRST_CAPACITY) {}

  /** `hash` stands for the function and the cells that it read. */
  noteLearnt(hash: number): void {
    if ((hash & SAMPLE_MASK) !== 0) return;
    this.sampled++;
    if (this.followed.has(hash)) this.relearnt++;
    else this.followed.add(hash);
  }

  /** Gives true if it is time to forget the results. */
  isExceededBy(results: number): boolean {
    if (results < this.results) return false;
    const isTooSmall = this.relearnt > MOST_RELEARNT * this.sampled;
    this.sampled = 0;
    this.relearnt = 0;
    if (isTooSmall) this.results *= 4;
    return !isTooSmall;
  }
}

// A node is three integers: its question, and the answer and the node of its first branch.
const FIRST_ANSWER = 1;
const FIRST_CHILD = 2;
const NODE = 3;

const UNKNOWN = 0;
/** About what a result, with the cells that it brings, takes of the JavaScript heap. */
const BYTES_PER_RESULT = 900;
/** So many results that bring nothing but their nodes count as one. */
const SMALL_PER_RESULT = 8;

/**
 * Remembers what pure functions of the state gave. Each has a decision tree whose nodes ask for the cells
 * that the function read, in its order, so a result is reused wherever those cells are the same.
 * A search leaves most results behind for good, so all are forgotten whenever there are too many.
 */
export class Decisions {
  /** A question is a probe, or the complement of the index of a result. */
  private nodes: Int32Array = new Int32Array(256 * NODE);
  private nextNode = NODE;
  /** For each tree its first node. Node 0 is always unknown. */
  private roots: Int32Array = new Int32Array(256);
  private trees = 1;
  /** Most nodes have only their first branch. */
  private readonly laterChildren = new PairMap();
  private results: unknown[] = objectList();
  private smallResults = 0;
  private readonly keySets = new PairMap();
  private readonly capacity = new Capacity();

  constructor(private readonly layout: Layout) {}

  get bytes(): number {
    return (
      this.nodes.byteLength + this.roots.byteLength + this.laterChildren.bytes + this.load * BYTES_PER_RESULT
    );
  }

  private get load(): number {
    return this.results.length - this.smallResults + Math.ceil(this.smallResults / SMALL_PER_RESULT);
  }

  /** The first of `count` new trees, which have successive numbers. */
  addTrees(count: number): number {
    while (this.trees + count > this.roots.length) this.roots = doubled(this.roots);
    this.trees += count;
    return this.trees - count;
  }

  /** The result for the current state, if it is known. */
  find<Result>(tree: number): Result | undefined {
    const { nodes } = this;
    const { values } = this.layout.row;
    for (let node = this.roots[tree] as number; node !== ABSENT; ) {
      const question = nodes[node] as number;
      if (question < 0) return this.results[~question] as Result;
      if (question === UNKNOWN) return undefined;
      const answer = question < KEYS_PROBE ? (values[question] as number) : this.answerTo(question);
      node = this.childOf(node, answer);
    }
    return undefined;
  }

  learn(tree: number, probes: readonly number[], result: unknown, isSmall = result === null): void {
    // This throws again if the function caught a cut, which has then spoilt its result.
    poll();
    if (this.capacity.isExceededBy(this.load)) this.forget();
    if (this.roots[tree] === 0) this.roots[tree] = this.addNode();
    let node = this.roots[tree] as number;
    let path = tree;
    for (const probe of probes) {
      this.ask(node, probe);
      const answer = this.answerTo(probe);
      const child = this.childOf(node, answer);
      node = child > 0 ? child : this.addChild(node, answer);
      path = scramble(path, answer);
    }
    this.ask(node, ~(this.results.push(result) - 1));
    if (isSmall) this.smallResults++;
    this.capacity.noteLearnt(path);
  }

  private childOf(node: number, answer: number): number {
    const { nodes } = this;
    if (nodes[node + FIRST_ANSWER] === answer) return nodes[node + FIRST_CHILD] as number;
    return nodes[node + FIRST_CHILD] === 0 ? ABSENT : this.laterChildren.get(node, answer);
  }

  private addChild(node: number, answer: number): number {
    const child = this.addNode();
    if (this.nodes[node + FIRST_CHILD] === 0) {
      this.nodes[node + FIRST_ANSWER] = answer;
      this.nodes[node + FIRST_CHILD] = child;
    } else {
      this.laterChildren.add(node, answer, child);
    }
    return child;
  }

  private addNode(): number {
    if (this.nextNode === this.nodes.length) this.nodes = doubled(this.nodes);
    this.nextNode += NODE;
    return this.nextNode - NODE;
  }

  private forget(): void {
    this.nodes.fill(0);
    this.roots.fill(0);
    this.nextNode = NODE;
    this.laterChildren.clear();
    this.results = objectList();
    this.smallResults = 0;
  }

  private ask(node: number, question: number): void {
    if (this.nodes[node] !== UNKNOWN && this.nodes[node] !== question) {
      throw new Error(
        'it did different things with the same cells, so it is not a pure function of the state',
      );
    }
    this.nodes[node] = question;
  }

  private answerTo(probe: number): number {
    const { values } = this.layout.row;
    if (probe < KEYS_PROBE) return values[probe] as number;
    const { keySets } = this;
    let keySet = 0;
    for (const { place } of (this.layout.columns[probe - KEYS_PROBE] as Column).slots) {
      if (values[place] === 0) continue;
      const larger = keySets.get(keySet, place);
      if (larger === ABSENT) keySets.add(keySet, place, keySets.size + 1);
      keySet = larger === ABSENT ? keySets.size : larger;
    }
    return keySet;
  }
}
