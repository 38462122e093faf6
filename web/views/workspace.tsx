import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import type { Place } from '../../workbench/reports/search.js';
import { useSearch } from '../page/use-search.js';
import type { Choice, Finding, Path, Program } from '../protocol.js';
import { PictureView } from './picture.js';
import { Results } from './results.js';
import { RulesView } from './rules.js';
import { StepperView } from './stepper.js';
import { type Tab, Tabs } from './tabs.js';
import { TraceView } from './trace.js';

interface Props {
  readonly program: Program;
  /** `null` until the program is known to be free of mistakes. */
  readonly calculus: CalculusReport | null;
  readonly hasProblem: boolean;
  readonly tab: Tab;
  onTab(tab: Tab): void;
  onPlace(place: Place | null): void;
  onRestart(): void;
}

/** Everything that is known of one program under one choice of variants. */
export function Workspace({ program, calculus, hasProblem, tab, onTab, onPlace, onRestart }: Props): VNode {
  const search = useSearch(calculus && program);
  const [chosen, setChosen] = useState<Choice | null>(null);
  const [path, setPath] = useState<Path>([]);
  const [drawsStepper, setDrawsStepper] = useState(false);
  const first = search.exploration?.outcomes[0];
  const choice = chosen ?? (first ? { kind: 'outcome', name: first.text, isOther: false } : null);

  function choose(finding: Finding): void {
    setChosen({ ...finding, isOther: false });
    setDrawsStepper(false);
    if (tab === 'Stepper' || tab === 'Rules') onTab('Trace');
    // On a narrow window the views lie below the results.
    document.querySelector('.views')?.scrollIntoView({ block: 'nearest' });
  }

  function step(next: Path): void {
    setPath(next);
    setDrawsStepper(next.length > 0);
  }

  function picture(kind: 'diagram' | 'stateGraph'): VNode {
    return (
      <PictureView kind={kind} program={program} run={drawsStepper ? path : choice}>
        {path.length === 0 ? null : (
          <label>
            <input type="checkbox" checked={drawsStepper} onChange={() => setDrawsStepper(!drawsStepper)} />
            The stepper's execution
          </label>
        )}
      </PictureView>
    );
  }

  function view(calculus: CalculusReport): VNode {
    const shared = { program, calculus, onPlace };
    if (tab === 'Rules') return <RulesView calculus={calculus} />;
    if (tab === 'Stepper') return <StepperView {...shared} path={path} onPath={step} />;
    if (tab === 'State graph') return picture('stateGraph');
    if (tab === 'Diagram' && (drawsStepper || choice !== null)) return picture('diagram');
    if (choice === null) return <p class="faint">An execution shows here once the search has found one.</p>;
    return <TraceView key={choice.kind + choice.name} {...shared} choice={choice} onChoice={setChosen} />;
  }

  return (
    <>
      <Results search={search} chosen={choice} onChoose={choose} onRestart={onRestart} />
      <Tabs tab={tab} onTab={onTab}>
        {calculus !== null && view(calculus)}
        {hasProblem && <p class="faint">Results appear once the program has no error.</p>}
      </Tabs>
    </>
  );
}
