import { certain } from '../../errors.js';
import type { Variable } from '../expression.js';

/** The names in force where the expander stands. It is changed in place, so any length of `let` is cheap. */
export class Scope {
  private readonly variables = new Map<string, Variable>();
  private readonly changes: { readonly name: string; readonly shadowed: Variable | undefined }[] = [];
  private readonly uses: Variable[] = [];

  bind(name: string, variable: Variable): void {
    this.changes.push({ name, shadowed: this.variables.get(name) });
    this.variables.set(name, variable);
  }

  use(name: string): Variable | undefined {
    const variable = this.variables.get(name);
    if (variable !== undefined) this.uses.push(variable);
    return variable;
  }

  has(name: string): boolean {
    return this.variables.has(name);
  }

  names(): string[] {
    return [...this.variables.keys()];
  }

  /** Marks the present point, for `leave`. */
  enter(): number {
    return this.changes.length;
  }

  /** Undoes what was bound since `enter` gave `mark`. */
  leave(mark: number): void {
    while (this.changes.length > mark) {
      const { name, shadowed } = certain(this.changes.pop());
      if (shadowed === undefined) this.variables.delete(name);
      else this.variables.set(name, shadowed);
    }
  }

  /** Gives a function that lists the variables used from now until it is called. */
  watchUses(): () => readonly Variable[] {
    const start = this.uses.length;
    return () => this.uses.slice(start);
  }
}
