import type { PlantedFault } from '../test-bed.js';

/** A commit overlooks the first commit after its snapshot. It shows only when two attempts overlap. */
export const plantedFault: PlantedFault = {
  file: 'calculi/chocola/runtime/publishing.ts',
  find: 'Version.stamp.get(claimed.found) > snapshot)',
  replace: 'Version.stamp.get(claimed.found) > snapshot + 1)',
};
