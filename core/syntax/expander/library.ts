import { isLeft } from 'fp-ts/lib/Either.js';
import { baseOperations } from '../../library/operations.js';
import { prelude } from '../../library/prelude.js';
import { primitives } from '../../library/primitives.js';
import { didYouMean } from '../../suggest.js';
import type { Operation, Primitive } from '../../values/functions.js';
import type { Definition, Expression } from '../expression.js';
import type { Syntax } from '../language.js';
import { readSource } from '../reader.js';
import { type Remarks, refuse } from '../refusal.js';
import { type Position, sourceOf } from '../source.js';
import { Expander } from './expander.js';
import { expandLambda, type NamedFunction } from './function-forms.js';
import { readDefn } from './top-level.js';

/** A `defn` of a library. `key` is its name in `Program.library`. */
interface Written {
  readonly key: string;
  readonly text: NamedFunction;
  readonly layer: Layer;
}

/** What the code of one library sees. A calculus's layer has all of the shared one, unless it replaces it. */
interface Layer {
  readonly forms: Syntax['forms'];
  readonly names: Map<string, Primitive | Operation | Written>;
  /** Includes the replaced definitions, which the shared layer still calls. */
  readonly definitions: Map<string, Written>;
}

function readLibrary(text: string, name: string): NamedFunction[] {
  const reading = readSource({ ...sourceOf(text, name), isLibrary: true });
  if (isLeft(reading)) refuse(reading.left.message, reading.left.position);
  return reading.right.forms.map(
    (form) => readDefn(form) ?? refuse('A library holds only defns.', form.position),
  );
}

function makeLayer(
  below: Layer | null,
  forms: Syntax['forms'],
  functions: readonly (Primitive | Operation)[],
  texts: readonly NamedFunction[],
): Layer {
  const layer: Layer = { forms, names: new Map(below?.names), definitions: new Map(below?.definitions) };
  for (const value of functions) layer.names.set(value.name, value);
  for (const text of texts) {
    const { name } = text.symbol;
    const written = { key: below?.definitions.has(name) ? `calculus/${name}` : name, text, layer };
    layer.names.set(name, written);
    layer.definitions.set(written.key, written);
  }
  return layer;
}

let sharedLayer: Layer | undefined;
const calculusLayers = new WeakMap<Syntax, Layer>();

function layerOf(syntax: Syntax): Layer {
  sharedLayer ??= makeLayer(
    null,
    {},
    [...primitives.values(), ...baseOperations],
    readLibrary(prelude, '<library>'),
  );
  const layer =
    calculusLayers.get(syntax) ??
    makeLayer(
      sharedLayer,
      syntax.forms,
      syntax.operations,
      readLibrary(syntax.library ?? '', '<calculus library>'),
    );
  calculusLayers.set(syntax, layer);
  return layer;
}

function lookUpIn(layer: Layer, name: string, position: Position): Expression | undefined {
  const found = layer.names.get(name);
  if (found === undefined) return undefined;
  return 'key' in found
    ? { kind: 'library', name: found.key, position }
    : { kind: 'constant', value: found, position };
}

/** The names that a program of one calculus has without binding them. */
export class Library {
  private readonly layer: Layer;

  constructor(syntax: Syntax) {
    this.layer = layerOf(syntax);
  }

  lookUp(name: string, position: Position): Expression | undefined {
    return lookUpIn(this.layer, name, position);
  }

  has(name: string): boolean {
    return this.layer.names.has(name) || Object.hasOwn(this.layer.forms, name);
  }

  publicNames(): string[] {
    return [...this.layer.names.keys()].filter((name) => !name.startsWith('%'));
  }

  /** `key` comes from a `library` expression. */
  expandDefinition(key: string, refusals: Remarks): Definition {
    const { text, layer } =
      this.layer.definitions.get(key) ?? refuse(`The calculus's library has no defn ${key}.`);
    const expander = new Expander({
      forms: layer.forms,
      lookUp: (name, position) => lookUpIn(layer, name, position),
      showsPrivateNames: true,
      refusals,
      explainUnbound: ({ name }, namesInScope) =>
        `${name} is not defined in this library.${didYouMean(name, [...namesInScope, ...layer.names.keys()])}`,
    });
    return { name: key, lambda: expandLambda({ ...text, name: text.symbol.name }, expander) };
  }
}
