// What the library exports of the built-in calculi. The page gives the same to users' modules.
export {
  type ChocolaActor,
  type ChocolaAttempt,
  type ChocolaContext,
  type ChocolaEvent,
  type ChocolaInbox,
  type ChocolaSnapshot,
  type ChocolaTask,
  type ChocolaWrite,
  chocola,
  chocolaParts,
} from './chocola/index.js';
export {
  type LVishEvent,
  type LVishHandler,
  type LVishLattice,
  type LVishLVar,
  lvar,
  lvish,
  lvishParts,
} from './lvish/index.js';
export {
  type MvrpEvaluation,
  type MvrpEvent,
  type MvrpJob,
  type MvrpNode,
  type MvrpTransaction,
  type MvrpVersion,
  mvrp,
  mvrpParts,
} from './mvrp/index.js';
export {
  type RevisionsEvent,
  type RevisionsStore,
  revisions,
  revisionsParts,
} from './revisions/index.js';
export {
  type ScoopClient,
  type ScoopEvent,
  type ScoopPrivateQueue,
  type ScoopRequest,
  type ScoopScope,
  scoop,
  scoopParts,
} from './scoop/index.js';
