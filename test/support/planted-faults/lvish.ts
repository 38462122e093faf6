import type { PlantedFault } from '../test-bed.js';

/** A new handler enrols, but forgets to walk the contents. It shows only when a put comes first. */
export const plantedFault: PlantedFault = {
  file: 'calculi/lvish/runtime/handlers.ts',
  find: 'of presentAtoms(lvar))',
  replace: 'of [])',
};
