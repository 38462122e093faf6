import type { Calculus } from '../../core/calculus/calculus.js';
import { withClaims } from '../../core/calculus/claims.js';
import { accesses } from './events.js';
import { generator } from './generator.js';
import { picture } from './picture.js';
import { properties } from './properties.js';
import { rules } from './rules.js';
import { finalValue, threadOf } from './state.js';
import { syntax } from './syntax.js';
import { theorems } from './theorems.js';
import { variants } from './variants.js';

export const mvrp: Calculus = withClaims(
  {
    name: 'mvrp',
    title: 'MV-RP: thread-safe reactive programming',
    paper: 'Drechsler, Mogk, Salvaneschi and Mezini, "Thread-Safe Reactive Programming"',
    syntax,
    rules,
    variants,
    properties,
    picture,
    theorems,
    generator,
    contents: finalValue,
    threadOf,
    accesses,
  },
  {},
);
