// The compiler's one intermediate form: JavaScript expressions, as text, in structured control flow.
// No text of the program is ever part of it; strings, keywords and names are reached through tables.
//
// In generated code `v1`, `v2`… are locals, `c` is the captured values, `d` the call depth, `t` a
// scratch variable, `m` the machine, and `p`, in library code, the program's call that led there.

/** A place where a function can be suspended. The analysis of live variables fills it in. */
export interface Suspension {
  /** Counts from 1, in the order of the text. */
  readonly point: number;
  saved: readonly string[];
}

export type Statement =
  /** One that `isOptional` has no effect, and is left out if nothing reads its target. */
  | { readonly kind: 'assign'; readonly target: string; readonly code: string; readonly isOptional?: boolean }
  /** `code` gives `undefined` when the stack is being unwound. */
  | { readonly kind: 'call'; readonly target: string; readonly code: string; readonly at: Suspension }
  | { readonly kind: 'guard'; readonly at: Suspension }
  /** `code` makes caches ready for this round of a loop. It is not needed while `isReady` holds. */
  | { readonly kind: 'window'; readonly isReady: string; readonly code: string }
  | { readonly kind: 'return'; readonly code: string }
  | { readonly kind: 'if'; readonly code: string; readonly yes: Block; readonly no: Block }
  /** Ends when its body does, unless that continues. */
  | {
      readonly kind: 'loop';
      readonly label: string;
      readonly variables: readonly string[];
      /** A guard, then the windows, then the rest. */
      readonly body: Block;
    }
  | { readonly kind: 'continue'; readonly label: string }
  | { readonly kind: 'labelled'; readonly label: string; readonly body: Block }
  /** Leaves a labelled block, but never a loop. */
  | { readonly kind: 'break'; readonly label: string };

export type Block = readonly Statement[];

/** One clause of a `fn`. */
export interface Routine {
  readonly name: string;
  readonly parameters: readonly string[];
  /** Every variable but `c`, `d`, `t`, the parameters and the caches. */
  readonly locals: readonly string[];
  /** Variables that no frame saves. They start as 0, also when the routine is resumed. */
  readonly caches: readonly string[];
  readonly isLibrary: boolean;
  readonly body: Block;
}

export function variablesIn(code: string): readonly string[] {
  return code.match(/\b(?:v\d+|c|p)\b/g) ?? [];
}

/** Visits each statement, nested ones too, in the order of the text. */
export function forEachStatement(block: Block, visit: (statement: Statement) => void): void {
  for (const statement of block) {
    visit(statement);
    if ('body' in statement) forEachStatement(statement.body, visit);
    if (statement.kind === 'if') {
      forEachStatement(statement.yes, visit);
      forEachStatement(statement.no, visit);
    }
  }
}

/** Leaves out the optional assignments that nothing reads. `mentioned` gains the variables of what stays. */
export function withoutUnused(block: Block, mentioned: Set<string>): Block {
  const kept: Statement[] = [];
  for (let statement of block.toReversed()) {
    if (statement.kind === 'assign' && statement.isOptional && !mentioned.has(statement.target)) continue;
    if ('body' in statement) statement = { ...statement, body: withoutUnused(statement.body, mentioned) };
    if (statement.kind === 'if') {
      const no = withoutUnused(statement.no, mentioned);
      statement = { ...statement, no, yes: withoutUnused(statement.yes, mentioned) };
    }
    if ('target' in statement) mentioned.add(statement.target);
    if ('code' in statement) for (const variable of variablesIn(statement.code)) mentioned.add(variable);
    kept.push(statement);
  }
  return kept.reverse();
}
