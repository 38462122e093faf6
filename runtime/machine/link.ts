import { elementsOf } from '../../core/library/expect.js';
import { choose, println, randNth } from '../../core/library/operations.js';
import type { Program } from '../../core/syntax/expression.js';
import type { Position } from '../../core/syntax/source.js';
import type { Operation } from '../../core/values/functions.js';
import { SortedLeaf, SortedMap } from '../../core/values/sorted-map.js';
import { SortedSet } from '../../core/values/sorted-set.js';
import type { Value } from '../../core/values/value.js';
import { Vector } from '../../core/values/vector.js';
import { appendAll } from '../compiler/accumulators.js';
import { type Compiled, compile } from '../compiler/compile.js';
import type { Implementation, Perform } from '../definition.js';
import { Closure, type Code } from '../heap/closure.js';
import type { CodeTables } from '../heap/codec.js';
import { mustUnwind } from '../scheduler/attention.js';
import { randomBelow } from '../scheduler/stress.js';
import { apply } from './apply.js';
import { implementationOf, refuel, useOperations } from './operations.js';
import { printLine } from './output.js';
import { observedConstant, useRecording } from './recording.js';
import { guard, machine, save } from './state.js';
import { type Twin, useTwins } from './steps.js';

/** The program that this worker is ready to run. */
export interface Linked extends CodeTables {
  readonly main: Closure;
  readonly sites: readonly (Position | undefined)[];
  readonly implementation: Implementation;
}

interface Loaded {
  readonly main: Closure;
  readonly twins: readonly Twin[];
  readonly codes: readonly Code[];
}

function pick(values: readonly Value[]): Value {
  return values[randomBelow(values.length)] as Value;
}

const baseOperations: readonly (readonly [Operation, Perform])[] = [
  [println, printLine],
  [choose, pick],
  [
    randNth,
    ([items]) =>
      items instanceof Vector ? items.get(randomBelow(items.size)) : pick(elementsOf(items, 'rand-nth')),
  ],
];

export function compileFor(implementation: Implementation, program: Program): Compiled {
  return compile(implementation.transform?.(program) ?? program);
}

/** Compiles a program and loads it in place of the last one. */
export function link(implementation: Implementation, program: Program, records: boolean): Linked {
  const { code, constantIds, names, sites } = compileFor(implementation, program);
  const constants = [...constantIds.keys()];
  const recording = records ? (implementation.recording ?? { observes: [] }) : null;
  useOperations(useRecording(recording, new Map([...baseOperations, ...implementation.operations])));
  const support = { m: machine, guard, mustUnwind, save, apply, refuel, implementationOf, appendAll };
  const classes = { Closure, Vector, SortedLeaf, SortedMap, SortedSet };
  const { main, twins, codes }: Loaded = new Function('support', code)({
    ...support,
    ...classes,
    constants: constants.map(observedConstant),
    names,
  });
  useTwins(twins);
  return { main, codes, constants, constantIds, sites, implementation };
}
