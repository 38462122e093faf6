import type { Calculus } from '../../core/calculus/calculus.js';
import { withClaims } from '../../core/calculus/claims.js';
import { accesses } from './events.js';
import { lvarGenerator, lvishGenerator } from './generator.js';
import { picture } from './picture.js';
import { properties } from './properties.js';
import { lvarRules, lvishRules } from './rules.js';
import { lvars } from './state.js';
import { lvarSyntax, lvishSyntax } from './syntax.js';
import { lvarTheorems, lvishTheorems } from './theorems.js';
import { variants } from './variants.js';

const shared = {
  paper: 'Nagendra, "Quasi deterministic parallel programming using LVars"',
  variants,
  properties,
  picture,
  accesses,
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
    theorems: lvarTheorems,
    generator: lvarGenerator,
  },
  {},
);

/** LVish: `lvar` with freezing and quiescing. */
export const lvish: Calculus = withClaims(
  {
    ...shared,
    name: 'lvish',
    title: 'LVars with freezing and handler pools',
    syntax: lvishSyntax,
    rules: lvishRules,
    theorems: lvishTheorems,
    generator: lvishGenerator,
  },
  {},
);
