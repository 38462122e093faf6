import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { engines } from '../page/engine.js';
import { useAnswer } from '../page/use-answer.js';
import type { Choice, Path, Program } from '../protocol.js';
import { Viewer } from './viewer.js';
import { Waiting } from './waiting.js';

interface Props {
  readonly kind: 'diagram' | 'stateGraph';
  readonly program: Program;
  /** The execution to draw or to mark: a finding of the search, or the stepper's. */
  readonly run: Choice | Path | null;
  readonly children: ComponentChildren;
}

export function PictureView({ kind, program, run, children }: Props): VNode {
  // The worker that holds the execution describes the picture, and another lays it out.
  const holder = run === null || 'kind' in run ? engines.searcher : engines.stepper;
  const [isPathOnly, setIsPathOnly] = useState(false);
  const service = isPathOnly ? 'pathGraph' : kind;
  const dot = useAnswer(() => holder.call(service, program, run), [service, JSON.stringify(run)]);
  const { value: text } = dot;
  const svg = useAnswer(text === null ? null : () => engines.painter.call('layOut', text), [text]);
  useEffect(() => () => engines.painter.abandon(), [text]);

  const base = program.name.replace(/^.*\/|\.ilv$/g, '');
  const stop = (): void => (dot.isPending ? holder.stop('picture') : engines.painter.abandon());
  return (
    <Viewer svg={svg.value} fileName={`${base}-${kind === 'diagram' ? 'diagram' : 'states'}.svg`}>
      {kind === 'stateGraph' && run !== null && (
        <label>
          <input type="checkbox" checked={isPathOnly} onChange={() => setIsPathOnly(!isPathOnly)} />
          Only the path, with its branches
        </label>
      )}
      {children}
      <Waiting answer={text === null ? dot : svg} onStop={stop} />
    </Viewer>
  );
}
