import type { PlantedFault } from '../test-bed.js';

/** A fold of the child's list into the parent's keeps the parent's copy. It shows only if the child's is shorter. */
export const plantedFault: PlantedFault = {
  file: 'calculi/revisions/runtime/segments.ts',
  find: 'moveCopies(newer, older, newer)',
  replace: 'moveCopies(newer, older, older)',
};
