import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import { latexDefinition, latexInference } from '../../workbench/reports/latex/rules.js';
import {
  authorText,
  changeText,
  type DefinitionReport,
  placeDefinitions,
  type RuleReport,
} from '../../workbench/reports/rules.js';
import { useAnswer } from '../page/use-answer.js';

/** A formula shrinks to fit, but no further than this. Then it scrolls. */
const smallestScale = 0.7;

const macros = { '\\changed': String.raw`\boxed{#1}` };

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
    katex.render(latex, element, {
      displayMode: true,
      throwOnError: false,
      strict: false,
      macros: { ...macros },
    });
    fit(element);
    document.fonts.ready.then(() => fit(element));
  }, [latex, katex]);
  return <div class="formula" ref={frame} />;
}

function Definition({ definition }: { readonly definition: DefinitionReport }): VNode {
  const authors = definition.changedBy.map(authorText).join(', ');
  return (
    <div class="definition">
      <span class="faint">{authors === '' ? 'where' : `where, under ${authors}`}</span>
      <Formula latex={latexDefinition(definition)} />
    </div>
  );
}

interface CardProps {
  readonly rule: RuleReport | undefined;
  /** Of these, it shows those that the rule uses. */
  readonly definitions: readonly DefinitionReport[];
}

export function RuleCard({ rule, definitions }: CardProps): VNode | null {
  if (rule === undefined) return null;
  const latex = latexInference(rule);
  return (
    <figure class="rule">
      <figcaption>
        <b class="rule-name">{rule.name}</b> {rule.source && <span class="faint">({rule.source})</span>}{' '}
        {rule.change && <mark>{changeText(rule.change)}</mark>} {rule.summary}
      </figcaption>
      {latex && <Formula latex={latex} />}
      {definitions
        .filter(({ name }) => rule.uses.includes(name))
        .map((definition) => (
          <Definition key={definition.name} definition={definition} />
        ))}
    </figure>
  );
}

export function RulesView({ calculus }: { readonly calculus: CalculusReport }): VNode {
  const { name, title, paper, variantsOn, rules, definitions, removed } = calculus;
  const { beside, others } = placeDefinitions(rules, definitions);
  return (
    <>
      <h2>
        {title ?? name} {variantsOn.length > 0 && <small>with {variantsOn.join(', ')}</small>}
      </h2>
      {paper && <p class="faint">After {paper}</p>}
      {removed.map((rule) => (
        <p key={rule.name}>
          <b class="rule-name">{rule.name}</b> <mark>removed by {authorText(rule.by)}</mark>
        </p>
      ))}
      {rules.map((rule, at) => (
        <RuleCard key={rule.name} rule={rule} definitions={beside[at] ?? []} />
      ))}
      {others.map((definition) => (
        <Definition key={definition.name} definition={definition} />
      ))}
    </>
  );
}
