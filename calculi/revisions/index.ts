import type { Calculus } from '../../core/calculus/calculus.js';
import { withClaims } from '../../core/calculus/claims.js';
import { accesses } from './events.js';
import { generator } from './generator.js';
import { picture } from './picture.js';
import { properties } from './properties.js';
import { rules } from './rules.js';
import { currentValue, withStores } from './state.js';
import { syntax } from './syntax.js';
import { theorems } from './theorems.js';
import { variants } from './variants.js';

export const revisions: Calculus = withClaims(
  {
    name: 'revisions',
    title: 'Concurrent revisions',
    paper: 'Burckhardt, Baldassin and Leijen, "Concurrent Programming with Revisions and Isolation Types"',
    syntax,
    rules,
    variants,
    properties,
    picture,
    theorems,
    generator,
    accesses,
    mainKind: 'revision',
    start: (state, program) => withStores(state, state.main, []).start(state.main, program, []),
    contents: (state, handle) =>
      handle.kind === 'ref' ? state.use(currentValue)(state, state.main, handle) : undefined,
  },
  {},
);
