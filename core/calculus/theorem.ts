import type { Operation } from '../values/functions.js';
import type { Property } from './property.js';

/** A condition on a program. It is met when all of its parts are; a sufficient condition will do. */
export interface Proviso {
  /** Completes "if …". */
  readonly text: string;
  /** Operations that the program must not mention. */
  readonly avoids?: readonly Operation[];
  /** Properties that must hold of the program: names, or properties made for the purpose. */
  readonly holds?: readonly (string | Property)[];
}

/** A promise that a property holds, of every program or of those that meet the premise. */
export interface Theorem {
  readonly property: string;
  /** Where the paper has it: `Theorem D.2`. */
  readonly source?: string;
  readonly premise?: Proviso;
}
