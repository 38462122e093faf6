import type { VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import type { Place } from '../../workbench/reports/search.js';
import { Editor } from '../editor/editor.js';
import { engines } from '../page/engine.js';
import { useAnswer } from '../page/use-answer.js';
import { useProgram } from '../page/use-program.js';
import type { Problem, Program } from '../protocol.js';
import { Header } from './header.js';
import type { Tab } from './tabs.js';
import { Variants } from './variants.js';
import { Workspace } from './workspace.js';

interface Props {
  readonly examples: readonly Program[];
  readonly first: Program;
}

function problemText({ message, place }: Problem): string {
  return place === null ? message : `Line ${place.line}, column ${place.column}: ${message}`;
}

export function App({ examples, first }: Props): VNode {
  const { draft, program, type, open } = useProgram(first);
  const [place, setPlace] = useState<Place | null>(null);
  const [tab, setTab] = useState<Tab>('Trace');
  const reading = useAnswer(() => engines.reader.call('read', program), [program]);
  const problem = reading.value?.problem ?? null;
  const remarks = [...(problem === null ? [] : [problem]), ...(reading.value?.remarks ?? [])];
  const runnable = reading.value?.problem === null ? reading.value.calculus : null;
  const isSettled = draft === program;

  // The switches stay while a mistake in the text hides its calculus.
  const calculus = useRef<CalculusReport | null>(null);
  calculus.current = reading.value?.calculus ?? calculus.current;
  // Each program gets a new workspace, so that nothing found for one is ever shown for another.
  const version = useMemo(() => Symbol(), [program]);

  return (
    <>
      <Header examples={examples} program={draft} onOpen={open} />
      <main class={isSettled ? '' : 'outdated'}>
        <section class="program" aria-label="Program and variants">
          <Editor text={draft.text} problem={problem} place={isSettled ? place : null} onType={type} />
          <p class="problem" role="alert">
            {remarks.length === 0 ? reading.failure : remarks.map(problemText).join('\n')}
          </p>
          <Variants
            offered={calculus.current?.variants ?? []}
            chosen={draft.variants}
            onChange={(variants) => open({ ...draft, variants })}
          />
        </section>
        <Workspace
          key={version}
          program={program}
          calculus={runnable}
          hasProblem={problem !== null}
          tab={tab}
          onTab={setTab}
          onPlace={setPlace}
          onRestart={() => open({ ...draft })}
        />
      </main>
    </>
  );
}
