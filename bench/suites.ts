import { campaignSuite } from './campaign/suite.js';
import { growthSuite, reachSuite } from './explorer/reach.js';
import { scaleSuite } from './explorer/scale.js';
import { explorerSuite } from './explorer/suite.js';
import type { Suite } from './harness/benchmark.js';
import { chocolaSuite } from './runtime/chocola/suite.js';
import { coarseSuite } from './runtime/coarse/suite.js';
import { generalSuite } from './runtime/general/suite.js';
import { lvishSuite } from './runtime/lvish/suite.js';
import { mvrpSuite } from './runtime/mvrp/suite.js';
import { revisionsSuite } from './runtime/revisions/suite.js';
import { scoopSuite } from './runtime/scoop/suite.js';
import { withSecondWorker } from './runtime/targets.js';

export const suites: readonly Suite[] = [
  explorerSuite,
  reachSuite,
  growthSuite,
  scaleSuite,
  generalSuite,
  coarseSuite,
  ...[chocolaSuite, revisionsSuite, lvishSuite, scoopSuite, mvrpSuite].map(withSecondWorker),
  campaignSuite,
];
