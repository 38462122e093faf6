import type { PlantedFault } from '../test-bed.js';

/** Retrofitting overlooks a later transaction that has already written the source of the new edge. */
export const plantedFault: PlantedFault = {
  file: 'calculi/mvrp/runtime/schemes/multiversion.ts',
  find: 'Version.kind.get(later) !== Kind.mark',
  replace: 'Version.kind.get(later) === Kind.placeholder',
};
