import { ProgramError } from '../errors.js';
import { type Composite, type Digest, Shape } from '../structure/composite.js';
import { Fn } from '../values/functions.js';
import type { Value } from '../values/value.js';
import { Vector } from '../values/vector.js';
import type { CodeClause, Procedure } from './code.js';
import { Environment } from './environment.js';

/** Such as `1 or at least 3`. Counts that run up to a clause with `& rest` are folded into it. */
function describeArities(fixed: readonly number[], variadic: number | null): string {
  const counts = [...fixed].sort((left, right) => left - right);
  if (variadic === null) return counts.join(' or ');
  let least = variadic;
  while (counts.includes(least - 1)) least--;
  return [...counts.filter((count) => count < least), `at least ${least}`].join(' or ');
}

/** `fixed` has the parameter counts of a function's clauses, and `variadic` that of its clause with `& rest`. */
export function wrongCount(
  name: string | null,
  fixed: readonly number[],
  variadic: number | null,
  count: number,
): ProgramError {
  const wanted = describeArities(fixed, variadic);
  const noun = wanted === '1' || wanted === 'at least 1' ? 'argument' : 'arguments';
  return new ProgramError('arity', `${name ?? 'the function'} takes ${wanted} ${noun}, but got ${count}`);
}

/** A function of the program, with the values of its free variables. */
export class Closure extends Fn implements Composite {
  digest: Digest | null = null;

  constructor(
    readonly procedure: Procedure,
    readonly environment: Environment | null,
  ) {
    super();
  }

  get name(): string | null {
    return this.procedure.name;
  }

  get shape(): number {
    return Shape.closure;
  }

  parts(): readonly unknown[] {
    return [this.procedure, this.procedure.region.operations, this.environment];
  }

  clauseFor(count: number): CodeClause {
    for (const clause of this.procedure.clauses) {
      const wanted = clause.parameters.length;
      if (count === wanted || (clause.rest !== null && count > wanted)) return clause;
    }
    const { clauses } = this.procedure;
    const counts = clauses.map(({ parameters }) => parameters.length);
    const variadic = clauses.find(({ rest }) => rest !== null);
    throw wrongCount(this.name, counts, variadic?.parameters.length ?? null, count);
  }

  /** The environment in which the body of `clause` runs. */
  bind(clause: CodeClause, args: readonly Value[]): Environment | null {
    let environment = this.environment;
    for (const { local, procedure } of this.procedure.siblings) {
      const sibling = procedure === this.procedure ? this : new Closure(procedure, this.environment);
      environment = new Environment(local, sibling, environment);
    }
    let index = 0;
    for (const parameter of clause.parameters) {
      environment = new Environment(parameter, args[index++] as Value, environment);
    }
    if (clause.rest === null) return environment;
    return new Environment(clause.rest, Vector.from(args.slice(index)), environment);
  }
}
