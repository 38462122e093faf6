import { certain } from '../../core/errors.js';
import type { Lambda, Program } from '../../core/syntax/expression.js';
import type { Position } from '../../core/syntax/source.js';
import { Operation } from '../../core/values/functions.js';
import type { Value } from '../../core/values/value.js';
import { withLoopsApart } from './inlining.js';
import { lowerProcedure } from './lower.js';
import { printRoutines } from './print.js';
import { forEachStatement, type Routine } from './statement.js';
import { type Procedure, routineName, Unit } from './unit.js';

/** The same on every worker that compiles the same program. */
export interface Compiled {
  /** The body of a function of `support`; see machine/link.ts. */
  readonly code: string;
  readonly constantIds: ReadonlyMap<Value, number>;
  /** Of each `fn`, by its id. */
  readonly names: readonly (string | null)[];
  readonly sites: readonly (Position | undefined)[];
}

const PROLOGUE = `'use strict';
const { m, guard, mustUnwind, save, apply, refuel, constants, names, implementationOf } = support;
const { Closure, Vector, SortedLeaf, SortedMap, SortedSet, appendAll } = support;
const { isInteger } = Number;
const none = [];`;

function declareConstant([value, id]: readonly [Value, number]): string {
  const declaration = `const k${id} = constants[${id}];`;
  return value instanceof Operation
    ? `${declaration} const perform${id} = implementationOf(k${id});`
    : declaration;
}

function declareCode(procedure: Procedure): string {
  const { id, lambda } = procedure;
  const entries: string[] = [];
  let variadic = 'variadic: null, required: 0';
  lambda.clauses.forEach(({ parameters, rest }, index) => {
    if (rest === null) entries[parameters.length] = routineName(procedure, index);
    else variadic = `variadic: ${routineName(procedure, index)}, required: ${parameters.length}`;
  });
  const byCount = Array.from(entries, (entry) => entry ?? 'null').join(', ');
  return `const code${id} = { id: ${id}, name: names[${id}], entries: [${byCount}], ${variadic} };
const closure${id} = new Closure(code${id}, none);`;
}

/** A function that is inlined wherever it is used is mentioned nowhere, and gets no code of its own. */
function proceduresIn({ body }: Routine): number[] {
  const ids: number[] = [];
  forEachStatement(body, (statement) => {
    if (!('code' in statement)) return;
    for (const [, id] of statement.code.matchAll(/\b(?:f|code|closure)(\d+)/g)) ids.push(Number(id));
  });
  return ids;
}

export function compile(program: Program): Compiled {
  const unit = new Unit(program);
  const main: Lambda = {
    kind: 'lambda',
    name: null,
    clauses: [{ parameters: [], rest: null, body: withLoopsApart(program) }],
    position: { source: program.source, line: 1, column: 1, start: 0, end: 0 },
  };
  const used = new Set([unit.addProcedure(main, new Map())]);
  const routines: Routine[] = [];
  for (const procedure of used) {
    for (const routine of lowerProcedure(unit, procedure)) {
      routines.push(routine);
      for (const id of proceduresIn(routine)) used.add(certain(unit.procedures[id]));
    }
  }
  const { procedures, constantIds, sites } = unit;
  const codes = procedures.map((procedure) => (used.has(procedure) ? `code${procedure.id}` : 'undefined'));
  const code = [
    PROLOGUE,
    ...Array.from(constantIds, declareConstant),
    ...printRoutines(routines),
    ...Array.from(used, declareCode),
    `return { main: closure0, twins, codes: [${codes.join(', ')}] };\n`,
  ].join('\n');
  return { code, constantIds, sites, names: procedures.map(({ lambda }) => lambda.name) };
}
