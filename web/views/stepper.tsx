import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { counted } from '../../core/wording.js';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import type { Place } from '../../workbench/reports/search.js';
import { changeTexts, type StepReport } from '../../workbench/reports/trace.js';
import type { ThreadReport } from '../../workbench/stepper.js';
import { engines } from '../page/engine.js';
import { useAnswer } from '../page/use-answer.js';
import type { Path, Program } from '../protocol.js';
import { RuleCard } from './rules.js';
import { Changes, Facts, Marked, OutcomeLine, StepCells, Taken, usePlace } from './step-parts.js';
import { Waiting } from './waiting.js';

const firstListed = 100;

interface Props {
  readonly program: Program;
  readonly calculus: CalculusReport;
  /** Where to start. The workspace keeps it while another tab shows. */
  readonly path: Path;
  onPath(path: Path): void;
  onPlace(place: Place | null): void;
}

/** The rules that are tried for a thread and do not fire, each with the premise that is false. */
function WhyNot({ thread: { stopped, status } }: { readonly thread: ThreadReport }): VNode {
  return (
    <details class="why-not" open={status === 'blocked'}>
      <summary>Why not {stopped.map(({ rule }) => rule).join(', ')}?</summary>
      <ul>
        {stopped.map(({ rule, premise, text }) => (
          <li key={rule}>
            <span class="rule-name">{rule}</span>{' '}
            {text === null ? (
              'does not apply, and names no premise'
            ) : (
              <>
                needs <code>{text}</code> ({premise})
              </>
            )}
          </li>
        ))}
      </ul>
    </details>
  );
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
        {thread.stopped.length > 0 && <WhyNot thread={thread} />}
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

export function StepperView({ program, calculus, path: start, onPath, onPlace }: Props): VNode {
  const [wanted, setWanted] = useState({ path: start, runsOn: false, listed: firstListed });
  const answer = useAnswer(() => engines.stepper.call('step', program, wanted), [wanted]);
  const state = answer.latest;
  const last = state?.recent.at(-1);
  const panel = useRef<HTMLDivElement>(null);
  usePlace(last?.place ?? null, onPlace);
  useEffect(() => {
    // Merely opening the tab changes nothing.
    if (state === null || `${state.path}` === `${start}`) return;
    onPath(state.path);
    // The button that had the focus may have gone with its step.
    if (document.activeElement !== document.body) return;
    panel.current?.querySelector<HTMLElement>('.enabled button, .outcome')?.focus({ preventScroll: true });
  }, [state]);

  const waiting = <Waiting answer={answer} onStop={() => engines.stepper.abandon()} />;
  if (state === null) return waiting;
  const { path, taken, threads, enabled, outcome, recent, facts } = state;
  const go = (next: Path, runsOn = false): void => setWanted({ ...wanted, path: next, runsOn });
  const listMore = (): void => setWanted({ path, runsOn: false, listed: wanted.listed * 10 });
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
            <OutcomeLine outcome={outcome} taken={taken} />
          ) : (
            <Enabled steps={enabled} onTake={(index) => go([...path, index])} />
          )}
          {last && <h3>Steps taken</h3>}
          {recent.length < taken && (
            <button type="button" class="gap" onClick={listMore}>
              {counted(taken - recent.length, 'earlier step')}…
            </button>
          )}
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
