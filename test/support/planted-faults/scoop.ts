import type { PlantedFault } from '../test-bed.js';

/** A call leaves the synced mark on its private queue, so the next query overtakes it. */
export const plantedFault: PlantedFault = {
  file: 'calculi/scoop/runtime/queues.ts',
  find: 'reservation.isSynced = false;',
  replace: '',
};
