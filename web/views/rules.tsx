import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { CalculusReport } from '../../reports/calculus.js';
import { latexInference } from '../../reports/latex/rules.js';
import type { RuleReport } from '../../reports/rules.js';
import { useAnswer } from '../page/use-answer.js';

/** A formula shrinks to fit, but no further than this. Then it scrolls. */
const smallestScale = 0.7;

function fit(frame: HTMLElement): void {
  frame.style.fontSize = '';
  const scale = frame.clientWidth / frame.scrollWidth;
  if (scale < 1) frame.style.fontSize = `${Math.max(smallestScale, scale * 0.98)}em`;
}

function Formula({ latex }: { readonly latex: string }): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const { value: katex } = useAnswer(() => import('katex'), []);
  useLayoutEffect(() => {
    const element = frame.current;
    if (element === null || katex === null) return;
    katex.render(latex, element, { displayMode: true, throwOnError: false, strict: false });
    fit(element);
    document.fonts.ready.then(() => fit(element));
  }, [latex, katex]);
  return <div class="formula" ref={frame} />;
}

export function RuleCard({ rule }: { readonly rule: RuleReport | undefined }): VNode | null {
  if (rule === undefined) return null;
  const latex = latexInference(rule);
  return (
    <figure class="rule">
      <figcaption>
        <b class="rule-name">{rule.name}</b> {rule.source && <span class="faint">({rule.source})</span>}{' '}
        {rule.summary}
      </figcaption>
      {latex && <Formula latex={latex} />}
    </figure>
  );
}

export function RulesView({ calculus }: { readonly calculus: CalculusReport }): VNode {
  const { name, title, paper, variantsOn, rules } = calculus;
  return (
    <>
      <h2>
        {title ?? name} {variantsOn.length > 0 && <small>with {variantsOn.join(', ')}</small>}
      </h2>
      {paper && <p class="faint">After {paper}</p>}
      {rules.map((rule) => (
        <RuleCard key={rule.name} rule={rule} />
      ))}
    </>
  );
}
