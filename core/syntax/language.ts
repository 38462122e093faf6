import type { Operation, Primitive } from '../values/functions.js';
import type { Form, Literal } from './form.js';

/** What a calculus adds to the shared language. */
export interface Syntax {
  /** The operations that programs may name. Leave out one that only special forms use. */
  readonly operations: readonly Operation[];
  /** Programs cannot bind these names. */
  readonly forms: Readonly<Record<string, SpecialForm>>;
  /** `defn`s written in the language. A name that starts with `%` is private to them and to `forms`. */
  readonly library?: string;
  /**
   * Lets programs call the handles that the operation `madeBy` gives. `asFunction` names a `defn` of `library`
   * that turns such a handle into a function, and gives any other value back.
   */
  readonly callable?: { readonly madeBy: Operation; readonly asFunction: string };
}

/**
 * Rewrites `(name argument …)` into other forms:
 *
 *     const fork: Rewrite = (body, { call, thunk }) => call(forkOperation, thunk(body));
 */
export type Rewrite = (args: readonly Form[], toolbox: Toolbox) => Form;

/** A special form that is a bare name: `{ bare: ({ call }) => call(selfOperation) }`. */
export interface BareForm {
  readonly bare: (toolbox: Toolbox) => Form;
}

export type SpecialForm = Rewrite | BareForm;

/** A form, or a function that stands for itself whatever the program has bound to its name. */
export type Piece = Form | Operation | Primitive;

/** Builds forms that have the position of the special form and that the program's names cannot disturb. */
export interface Toolbox {
  /** The name of the special form, as written. */
  readonly name: string;
  /** `(callee argument …)` */
  readonly call: (callee: Piece, ...args: readonly Piece[]) => Form;
  /** A form of the language or of the calculus: `form('let', bindings, body)`. */
  readonly form: (name: string, ...args: readonly Piece[]) => Form;
  /** `(items …)`, for when there may be too many to spread. */
  readonly list: (items: readonly Piece[]) => Form;
  /** `[items …]` */
  readonly vector: (items: readonly Piece[]) => Form;
  readonly literal: (value: Literal) => Form;
  /** A function of the library, or a listed operation: `library('mapv')`. */
  readonly library: (name: string) => Form;
  /** A name that differs from every other. `hint` is what traces show. */
  readonly fresh: (hint: string) => Form;
  /** The name itself, with the meaning that it has where the form stands: `symbol('&')`. */
  readonly symbol: (name: string) => Form;
  /** `(do body …)` */
  readonly sequence: (body: readonly Form[]) => Form;
  /** `(fn parameters body …)`, which `recur` may neither cross nor restart. `parameters` is a vector. */
  readonly fn: (parameters: Form, body: readonly Form[]) => Form;
  /** The same with no parameters. */
  readonly thunk: (body: readonly Form[]) => Form;
  /** The pairs of a vector such as `[x 1 y 2]`. Fails on anything else. */
  readonly bindingPairs: (bindings: Form | undefined) => readonly (readonly [Form, Form])[];
  /** Refuses the program, pointing at `form` or else at the special form. */
  readonly fail: (message: string, form?: Form) => never;
}

/** `(name body …)` as `(operation (fn [] body …))`. */
export function thunkForm(operation: Operation): Rewrite {
  return (body, { call, thunk }) => call(operation, thunk(body));
}
