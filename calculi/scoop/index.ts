import type { Calculus } from '../../core/calculus/calculus.js';
import { withClaims } from '../../core/calculus/claims.js';
import { controls } from '../../core/calculus/table.js';
import { accesses } from './events.js';
import { generator } from './generator.js';
import { picture } from './picture.js';
import { properties } from './properties.js';
import { rules } from './rules.js';
import { heap, programValue, queues } from './state.js';
import { syntax } from './syntax.js';
import { theorems } from './theorems.js';
import { variants } from './variants.js';

export const scoop: Calculus = withClaims(
  {
    name: 'scoop',
    title: 'SCOOP/Qs: handlers with queues of queues',
    paper: 'West, Nanz and Meyer, Efficient and Reasonable Object-Oriented Concurrency',
    syntax,
    rules,
    variants,
    properties,
    picture,
    theorems,
    generator,
    accesses,
    mainKind: 'handler',
    unfinished: (state) =>
      state
        .keys(controls)
        .filter((handler) => state.control(handler).result === undefined || state.has(queues, handler)),
    result(state) {
      const kept = state.get(programValue, state.main);
      return kept === undefined ? (state.control(state.main).result ?? null) : kept;
    },
    contents: (state, object) => state.get(heap, object),
  },
  {},
);
