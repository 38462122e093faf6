import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import type { Place } from '../../workbench/reports/search.js';
import type { VerdictReport } from '../../workbench/reports/verdicts.js';
import type { Answer } from '../page/use-answer.js';
import { useSearch } from '../page/use-search.js';
import type { Choice, Finding, Path, Program, Reading } from '../protocol.js';
import { CompareView } from './compare.js';
import { PictureView } from './picture.js';
import { Results } from './results.js';
import { RulesView } from './rules.js';
import { StepperView } from './stepper.js';
import { type Tab, Tabs } from './tabs.js';
import { TraceView } from './trace.js';

interface Props {
  readonly program: Program;
  readonly reading: Answer<Reading>;
  onPlace(place: Place | null): void;
  onVariants(variants: readonly string[]): void;
  onRestart(): void;
}

/** What the user has picked out among the executions of one program. */
interface Focus {
  readonly program: Program;
  readonly chosen: Choice | null;
  /** The step on show in the trace. */
  readonly stepNumber: number | null;
  readonly path: Path;
  readonly drawsStepper: boolean;
}

/** Each program starts afresh, so that nothing found for one is ever shown for another. */
function useFocus(program: Program): [Focus, (change: Partial<Focus>) => void] {
  const fresh: Focus = { program, chosen: null, stepNumber: null, path: [], drawsStepper: false };
  const [latest, setLatest] = useState(fresh);
  const current = (focus: Focus): Focus => (focus.program === program ? focus : fresh);
  return [current(latest), (change) => setLatest((focus) => ({ ...current(focus), ...change }))];
}

/** The last verdicts on the same text under other variants. */
function useEarlier(
  program: Program,
  verdicts: readonly VerdictReport[] | undefined,
): readonly VerdictReport[] {
  const known = useRef<{ readonly program: Program; readonly verdicts: readonly VerdictReport[] }[]>([]);
  const others = known.current.filter(
    (entry) => entry.program.text === program.text && `${entry.program.variants}` !== `${program.variants}`,
  );
  if (verdicts !== undefined) known.current = [...others.slice(-1), { program, verdicts }];
  return others.at(-1)?.verdicts ?? [];
}

function runnableOf(reading: Reading | null): CalculusReport | null {
  return reading?.problem === null ? reading.calculus : null;
}

/** Everything that is known of one program under one choice of variants. */
export function Workspace({ program, reading, onPlace, onVariants, onRestart }: Props): VNode {
  const calculus = runnableOf(reading.value);
  const search = useSearch(calculus && program);
  const earlier = useEarlier(program, search.verdicts?.properties);
  const [tab, setTab] = useState<Tab>('Trace');
  const [against, setAgainst] = useState<readonly string[]>([]);
  const [{ chosen, stepNumber, path, drawsStepper }, refocus] = useFocus(program);
  const first = search.exploration?.outcomes[0];
  const choice = chosen ?? (first ? { kind: 'outcome', name: first.text, isOther: false } : null);

  function choose(finding: Finding): void {
    refocus({ chosen: { ...finding, isOther: false }, stepNumber: null, drawsStepper: false });
    if (tab !== 'Diagram' && tab !== 'State graph') setTab('Trace');
    // On a narrow window the views lie below the results.
    document.querySelector('.views')?.scrollIntoView({ block: 'nearest' });
  }

  function step(next: Path): void {
    refocus({ path: next, drawsStepper: next.length > 0 });
  }

  function picture(kind: 'diagram' | 'stateGraph'): VNode {
    return (
      <PictureView key={program} kind={kind} program={program} run={drawsStepper ? path : choice}>
        {path.length === 0 ? null : (
          <label>
            <input
              type="checkbox"
              checked={drawsStepper}
              onChange={() => refocus({ drawsStepper: !drawsStepper })}
            />
            The stepper's execution
          </label>
        )}
      </PictureView>
    );
  }

  function view(calculus: CalculusReport): VNode {
    const shared = { program, calculus, onPlace };
    if (tab === 'Compare') return <CompareView {...shared} against={against} onAgainst={setAgainst} />;
    if (tab === 'Stepper') return <StepperView key={program} {...shared} path={path} onPath={step} />;
    if (tab === 'State graph') return picture('stateGraph');
    if (tab === 'Diagram' && (drawsStepper || choice !== null)) return picture('diagram');
    if (choice === null) return <p class="faint">An execution shows here once the search has found one.</p>;
    return (
      <TraceView
        key={choice.kind + choice.name}
        {...shared}
        choice={choice}
        wanted={stepNumber}
        onMove={(number) => refocus({ stepNumber: number })}
        onChoice={(next) => refocus({ chosen: next })}
      />
    );
  }

  // The rules stay while a change is read, so that dropping a premise keeps the reader's place.
  const ruled = reading.isPending ? runnableOf(reading.latest) : calculus;

  return (
    <>
      <Results
        key={program}
        search={search}
        earlier={earlier}
        chosen={choice}
        onChoose={choose}
        onRestart={onRestart}
      />
      <Tabs tab={tab} onTab={setTab}>
        {tab === 'Rules' && ruled && (
          <RulesView calculus={ruled} variants={program.variants} onVariants={onVariants} />
        )}
        {tab !== 'Rules' && calculus && view(calculus)}
        {!reading.isPending && calculus === null && (
          <p class="faint">Results appear once the program has no error.</p>
        )}
      </Tabs>
    </>
  );
}
