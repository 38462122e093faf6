import { type Calculus, controls, withClaims } from '../../core/index.js';
import { accesses } from './events.js';
import { generator, snippetPlaces } from './generator/text.js';
import {
  advance,
  changeQueue,
  client,
  clientOf,
  dropMany,
  endMany,
  freshHandlers,
  isFresh,
  log,
  logRequests,
  resMany,
  wake,
} from './helpers.js';
import { independence } from './independence.js';
import { picture } from './picture.js';
import { callOrder } from './properties/call-order.js';
import { raceFreedom } from './properties/race-freedom.js';
import { serializability } from './properties/serializability.js';
import { contentsFor, heldHandlerOf, premises, rules } from './rules.js';
import { handlerOf, heap, homes, locks, programValue, queues, scopes, sleepers } from './state.js';
import { operations, syntax } from './syntax.js';
import { theorems } from './theorems.js';
import { variants } from './variants.js';

export type { ScoopEvent } from './events.js';
export type { Client as ScoopClient } from './helpers.js';
export type {
  PrivateQueue as ScoopPrivateQueue,
  Request as ScoopRequest,
  Scope as ScoopScope,
} from './state.js';

export const scoop: Calculus = withClaims(
  {
    name: 'scoop',
    title: 'SCOOP/Qs: handlers with queues of queues',
    paper: 'West, Nanz and Meyer, Efficient and Reasonable Object-Oriented Concurrency',
    syntax,
    rules,
    variants,
    properties: [callOrder, raceFreedom, serializability],
    picture,
    theorems,
    generator,
    snippetPlaces,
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
  independence,
  { symmetric: true },
);

/** What an extension of SCOOP/Qs builds on. */
export const scoopParts = {
  tables: { heap, homes, queues, scopes, sleepers, locks },
  operations,
  helpers: { client, fresh: isFresh, resMany, endMany, dropMany, log, advance, wake },
  premises,
  handlerOf,
  clientOf,
  freshHandlers,
  heldHandlerOf,
  contentsFor,
  changeQueue,
  logRequests,
};
