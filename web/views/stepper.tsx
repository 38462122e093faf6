import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { counted } from '../../core/wording.js';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import type { Place } from '../../workbench/reports/search.js';
import { changeTexts, type StepReport } from '../../workbench/reports/trace.js';
import type { ThreadReport } from '../../workbench/stepper.js';
import { engines } from '../page/engine.js';
import { useAnswer } from '../page/use-answer.js';
import type { Path, Program } from '../protocol.js';
import { RuleCard } from './rules.js';
import { Changes, Facts, Marked, OutcomeLine, StepCells, usePlace } from './step-parts.js';
import { Waiting } from './waiting.js';

interface Props {
  readonly program: Program;
  readonly calculus: CalculusReport;
  /** Where to start. The workspace keeps it while another tab shows. */
  readonly path: Path;
  onPath(path: Path): void;
  onPlace(place: Place | null): void;
}

function Thread({ thread }: { readonly thread: ThreadReport }): VNode {
  const { name, status, term, value, waiting } = thread;
  return (
    <>
      <dt class="actor">{name}</dt>
      <dd>
        {status === 'finished' && <span class="faint">finished with {value}</span>}
        {status === 'idle' && <span class="faint">{waiting ?? 'idle'}</span>}
        {value === null && status !== 'idle' && term.redex !== '' && <Marked term={term} />}
        {status === 'blocked' && <div class="unknown">{waiting ?? 'cannot move'}</div>}
      </dd>
    </>
  );
}

function Enabled({ steps, onTake }: { steps: readonly StepReport[]; onTake(index: number): void }): VNode {
  return (
    <fieldset class="enabled">
      <legend>Enabled steps</legend>
      {steps.map((step, index) => (
        <button key={index} type="button" onClick={() => onTake(index)}>
          <StepCells step={step} withTask />
          <small>{changeTexts(step.changes).join('; ')}</small>
        </button>
      ))}
    </fieldset>
  );
}

function Taken({ steps }: { readonly steps: readonly StepReport[] }): VNode {
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => list.current?.scrollTo(0, list.current.scrollHeight), [steps]);
  return (
    <ol class="steps taken" aria-label="Steps taken" ref={list}>
      {steps.map((step) => (
        <li key={step.number}>
          <span class="number">{step.number}</span>
          <StepCells step={step} />
        </li>
      ))}
    </ol>
  );
}

export function StepperView({ program, calculus, path: start, onPath, onPlace }: Props): VNode {
  const [wanted, setWanted] = useState({ path: start, runsOn: false });
  const answer = useAnswer(() => engines.stepper.call('step', program, wanted.path, wanted.runsOn), [wanted]);
  const state = answer.latest;
  const last = state?.recent.at(-1);
  const panel = useRef<HTMLDivElement>(null);
  usePlace(last?.place ?? null, onPlace);
  useEffect(() => {
    if (state !== null) onPath(state.path);
    // The button that had the focus may have gone with its step.
    if (wanted.path === start && state?.taken === start.length) return;
    if (document.activeElement !== document.body) return;
    const next = panel.current?.querySelector<HTMLElement>('.enabled button');
    (next ?? panel.current?.querySelector('button'))?.focus({ preventScroll: true });
  }, [state]);

  const waiting = <Waiting answer={answer} onStop={() => engines.stepper.abandon()} />;
  if (state === null) return waiting;
  const { path, taken, threads, enabled, outcome, recent, facts } = state;
  const go = (next: Path, runsOn = false): void => setWanted({ path: next, runsOn });
  return (
    <div class="stepper" ref={panel} aria-busy={answer.isPending}>
      <div class="controls">
        <button type="button" aria-disabled={taken === 0} onClick={() => go(path.slice(0, -1))}>
          Back
        </button>
        <button type="button" aria-disabled={outcome !== null} onClick={() => go(path, true)}>
          Run on
        </button>
        <button type="button" aria-disabled={taken === 0} onClick={() => go([])}>
          Restart
        </button>
        <span role="status">{taken === 0 ? 'At the start' : `After ${counted(taken, 'step')}`}</span>
        {waiting}
      </div>
      <div class="halves">
        <div>
          {outcome ? (
            <OutcomeLine outcome={outcome} />
          ) : (
            <Enabled steps={enabled} onTake={(index) => go([...path, index])} />
          )}
          {last && <h3>Steps taken</h3>}
          {last && <Taken steps={recent} />}
        </div>
        <dl class="detail">
          {outcome?.status !== 'error' &&
            threads.map((thread) => <Thread key={thread.name} thread={thread} />)}
          {last && <dt>Last changes</dt>}
          {last && (
            <dd>
              <Changes step={last} />
            </dd>
          )}
          <dt>State</dt>
          <dd>
            <Facts facts={facts} />
          </dd>
        </dl>
      </div>
      <RuleCard
        rule={calculus.rules.find(({ name }) => name === last?.rule)}
        definitions={calculus.definitions}
      />
    </div>
  );
}
