import type { Primitive } from '../values/functions.js';
import { associativePrimitives } from './associative.js';
import { applyFunction } from './calls.js';
import { clojurePrimitives } from './clojure.js';
import { generalPrimitives } from './general.js';
import { growingPrimitives } from './growing.js';
import { mapPrimitives } from './maps.js';
import { numberPrimitives } from './numbers.js';
import { positionPrimitives } from './positions.js';
import { preludeSupport } from './prelude-support.js';
import { sequencePrimitives } from './sequences.js';
import { setPrimitives } from './sets.js';

export { applyFunction, callData, spreadArguments } from './calls.js';

/** The library functions that are not in the prelude, by name. Names that start with `%` are private. */
export const primitives: ReadonlyMap<string, Primitive> = new Map(
  [
    ...numberPrimitives,
    ...generalPrimitives,
    ...positionPrimitives,
    ...growingPrimitives,
    ...sequencePrimitives,
    ...associativePrimitives,
    ...mapPrimitives,
    ...setPrimitives,
    ...clojurePrimitives,
    ...preludeSupport,
    applyFunction,
  ].map((primitive) => [primitive.name, primitive]),
);
