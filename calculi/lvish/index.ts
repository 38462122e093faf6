import { type Calculus, withClaims } from '../../core/index.js';
import { accesses, changeLVar, histories } from './events.js';
import { lvarGenerator, lvishGenerator, snippetPlaces } from './generator/index.js';
import {
  lvarIndependence,
  lvishIndependence,
  otherWrites,
  rulesAreMonotone,
  writeFootprint,
} from './independence.js';
import { customJoin, joinsOf } from './joins.js';
import { elementOf, join } from './lattice.js';
import { picture } from './picture.js';
import { lawfulLattices, properties } from './properties.js';
import {
  allHandled,
  callbacksDone,
  due,
  pending,
  poolAllHandled,
  poolCallbacksDone,
  rulesOfFreezing,
  rulesOfHandlers,
  seal,
  skipped,
} from './rules/handlers.js';
import {
  badThresholds,
  belowTop,
  branchesDone,
  changes,
  combine,
  frozenOrTop,
  incompatible,
  reached,
  reveal,
  rulesOfLVars,
  unfrozen,
} from './rules/lvars.js';
import { callbacks, handlers, lvars, pools } from './state.js';
import { lvarSyntax, lvishSyntax, operations } from './syntax.js';
import { lvarTheorems, lvishTheorems } from './theorems.js';
import { variantsOf } from './variants.js';

export type { LVishEvent } from './events.js';
export type { Lattice as LVishLattice } from './lattice.js';
export type { Handler as LVishHandler, LVar as LVishLVar } from './state.js';

const lvarRules = [...rulesOfLVars, ...rulesOfHandlers];
const lvishRules = [...lvarRules, ...rulesOfFreezing];

const shared = {
  paper: 'Nagendra, "Quasi deterministic parallel programming using LVars"',
  properties,
  picture,
  accesses,
  snippetPlaces,
  contents: (state, handle) => state.get(lvars, handle)?.contents,
} satisfies Partial<Calculus>;

/** λ_LVar with handlers: shared cells that only climb a lattice, and reads that wait for a threshold. */
export const lvar: Calculus = withClaims(
  {
    ...shared,
    name: 'lvar',
    title: 'λ_LVar, with monotonic writes, threshold reads and handlers',
    syntax: lvarSyntax,
    rules: lvarRules,
    variants: variantsOf(lvarRules),
    theorems: lvarTheorems,
    generator: lvarGenerator,
    histories,
  },
  lvarIndependence,
  { symmetric: true },
);

/** LVish: `lvar` with freezing and quiescing. */
export const lvish: Calculus = withClaims(
  {
    ...shared,
    name: 'lvish',
    title: 'LVars with freezing and handler pools',
    syntax: lvishSyntax,
    rules: lvishRules,
    variants: variantsOf(lvishRules),
    theorems: lvishTheorems,
    generator: lvishGenerator,
    histories,
  },
  lvishIndependence,
  { symmetric: true },
);

/** What a variant or an extension of `lvar` or `lvish` builds on. docs/lvish.md describes each. */
export const lvishParts = {
  tables: { lvars, handlers, callbacks, pools },
  operations,
  helpers: { combine, reveal, skipped, due, seal, customJoin },
  premises: {
    branchesDone,
    unfrozen,
    belowTop,
    frozenOrTop,
    changes,
    incompatible,
    reached,
    badThresholds,
    pending,
    callbacksDone,
    allHandled,
    poolCallbacksDone,
    poolAllHandled,
  },
  assumptions: { rulesAreMonotone, otherWrites },
  changeLVar,
  elementOf,
  join,
  joinsOf,
  writeFootprint,
  lawfulLattices,
};
