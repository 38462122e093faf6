import { useEffect, useState } from 'preact/hooks';
import type { Progress } from '../../workbench/limits.js';
import type { ExplorationReport } from '../../workbench/reports/search.js';
import type { VerdictsReport } from '../../workbench/reports/verdicts.js';
import type { Program } from '../protocol.js';
import { engines } from './engine.js';
import { useAnswer } from './use-answer.js';

export interface Search {
  readonly exploration: ExplorationReport | null;
  readonly verdicts: VerdictsReport | null;
  readonly failure: string | null;
  readonly isRunning: boolean;
}

/** Finds the outcomes and then the verdicts. After an interruption it starts nothing more. */
export function useSearch(program: Program | null): Search {
  const { searcher } = engines;
  const explored = useAnswer(program && (() => searcher.call('explore', program)), [program]);
  const goesOn = program !== null && explored.value !== null && explored.value.cut?.reason !== 'interrupted';
  const checked = useAnswer(goesOn ? () => searcher.call('check', program) : null, [program]);
  return {
    exploration: explored.value,
    verdicts: checked.value,
    failure: explored.failure ?? checked.failure,
    isRunning: explored.isPending || checked.isPending,
  };
}

export function useProgress(): Progress | null {
  const [progress, setProgress] = useState<Progress | null>(null);
  useEffect(() => {
    engines.searcher.onProgress = setProgress;
  }, []);
  return progress;
}
