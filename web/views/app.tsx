import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import type { Place } from '../../workbench/reports/search.js';
import { Editor } from '../editor/editor.js';
import { engines } from '../page/engine.js';
import type { Site } from '../page/site.js';
import { useAnswer } from '../page/use-answer.js';
import { useProgram } from '../page/use-program.js';
import type { Problem } from '../protocol.js';
import { Header } from './header.js';
import { Variants } from './variants.js';
import { Workspace } from './workspace.js';

function problemText({ message, place }: Problem): string {
  return place === null ? message : `Line ${place.line}, column ${place.column}: ${message}`;
}

export function App({ firstSite }: { readonly firstSite: Site }): VNode {
  const { site, draft, program, type, change, open } = useProgram(firstSite);
  const [place, setPlace] = useState<Place | null>(null);
  const reading = useAnswer(() => engines.reader.call('read', program), [program]);
  const problem = reading.value?.problem ?? null;
  const remarks = [...(problem === null ? [] : [problem]), ...(reading.value?.remarks ?? [])];
  const isSettled = draft === program;

  // The switches stay while a mistake in the text hides its calculus.
  const calculus = useRef<CalculusReport | null>(null);
  calculus.current = reading.value?.calculus ?? calculus.current;
  const onVariants = (variants: readonly string[]): void => change({ variants });

  return (
    <>
      <Header site={site} program={draft} language={calculus.current?.name} onOpen={open} />
      {site.problems.length > 0 && (
        <p class="problem" role="alert">
          {site.problems.join('\n')}
        </p>
      )}
      <main class={isSettled ? '' : 'outdated'}>
        <section class="program" aria-label="Program and variants">
          <Editor program={draft} problem={problem} place={isSettled ? place : null} onType={type} />
          <p class="problem" role="alert">
            {remarks.length === 0 ? reading.failure : remarks.map(problemText).join('\n')}
          </p>
          <Variants
            legend="Variants"
            offered={calculus.current?.variants ?? []}
            chosen={draft.variants}
            ignored={reading.value?.ignored}
            onChange={onVariants}
          />
        </section>
        <Workspace
          program={program}
          reading={reading}
          onPlace={setPlace}
          onVariants={onVariants}
          onRestart={() => change({})}
        />
      </main>
    </>
  );
}
