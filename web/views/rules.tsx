import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { dropping } from '../../core/calculus/variant.js';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import { latexDefinition, latexInference } from '../../workbench/reports/latex/rules.js';
import {
  authorText,
  changeText,
  type DefinitionReport,
  type LineReport,
  placeDefinitions,
  type RuleReport,
} from '../../workbench/reports/rules.js';
import { useAnswer } from '../page/use-answer.js';
import { toggled } from './variants.js';

/** A formula shrinks to fit, but no further than this. Then it gets shorter lines, and at last it scrolls. */
const smallestScale = 0.75;
const lineLengths = [90, 60, 44, 32, 24];

const macros = { '\\changed': String.raw`\boxed{#1}` };

/** Gives false if the formula is still too wide. */
function fit(frame: HTMLElement): boolean {
  frame.style.fontSize = '';
  const scale = frame.clientWidth / frame.scrollWidth;
  if (scale < 1) frame.style.fontSize = `${Math.max(smallestScale, scale * 0.97)}em`;
  return scale * 0.97 >= smallestScale;
}

interface FormulaProps {
  latexFor(lineLength?: number): string;
  /** For a click on a part that is marked with `\htmlData{line=N}`. */
  onLine?(index: number): void;
}

function Formula({ latexFor, onLine }: FormulaProps): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const { value: katex } = useAnswer(() => import('katex'), []);
  useLayoutEffect(() => {
    const element = frame.current;
    if (element === null || katex === null) return;
    function typeset(target: HTMLElement): void {
      for (const lineLength of lineLengths) {
        katex?.render(latexFor(lineLength), target, {
          displayMode: true,
          throwOnError: false,
          strict: false,
          trust: ({ command }) => command === '\\htmlData',
          macros: { ...macros },
        });
        if (fit(target)) return;
      }
    }
    typeset(element);
    if (document.fonts.status === 'loading') document.fonts.ready.then(() => typeset(element));
  }, [latexFor(), katex]);
  function click({ target }: MouseEvent): void {
    const line = (target as Element).closest<HTMLElement>('[data-line]')?.dataset.line;
    if (line !== undefined) onLine?.(Number(line));
  }
  // biome-ignore lint/a11y/noStaticElementInteractions lint/a11y/useKeyWithClickEvents: each premise has a checkbox too
  return <div class="formula" ref={frame} onClick={click} />;
}

function Definition({ definition }: { readonly definition: DefinitionReport }): VNode {
  const authors = definition.changedBy.map(authorText).join(', ');
  return (
    <div class="definition">
      <span class="faint">{authors === '' ? 'where' : `where, under ${authors}`}</span>
      <Formula latexFor={(lineLength) => latexDefinition(definition, lineLength)} />
    </div>
  );
}

/** The variants that are on, and the way to change them. */
interface Varying {
  readonly variants: readonly string[];
  onVariants(variants: readonly string[]): void;
}

function Premises({ rule, variants, onVariants }: Varying & { readonly rule: RuleReport }): VNode | null {
  const isDropped = (premise: string): boolean => variants.includes(dropping(rule.name, premise));
  const kept = rule.lines.flatMap(({ name }) => name ?? []);
  // In an order that dropping one does not change.
  const names = [...new Set([...kept, ...(rule.change?.dropped.filter(isDropped) ?? [])])].sort();
  if (names.length === 0) return null;
  return (
    <fieldset class="premises" aria-label={`Premises of ${rule.name}`}>
      {names.map((name) => (
        <label key={name}>
          <input
            type="checkbox"
            checked={!isDropped(name)}
            onChange={() => onVariants(toggled(variants, dropping(rule.name, name)))}
          />
          {name}
        </label>
      ))}
    </fieldset>
  );
}

interface CardProps {
  /** With it, the premises can be dropped. */
  readonly varying?: Varying;
  readonly rule: RuleReport | undefined;
  /** Of these, it shows those that the rule uses. */
  readonly definitions: readonly DefinitionReport[];
}

export function RuleCard({ rule, definitions, varying }: CardProps): VNode | null {
  if (rule === undefined) return null;
  const mark = (latex: string, line: LineReport): string =>
    varying && line.name !== null ? `\\htmlData{line=${rule.lines.indexOf(line)}}{${latex}}` : latex;
  const latexFor = (lineLength?: number): string => latexInference(rule, { lineLength, mark }) ?? '';
  const drop = (index: number): void =>
    varying?.onVariants(toggled(varying.variants, dropping(rule.name, rule.lines[index]?.name ?? '')));
  return (
    <figure class="rule">
      <figcaption>
        <b class="rule-name">{rule.name}</b> {rule.source && <span class="faint">({rule.source})</span>}{' '}
        {rule.change && <mark>{changeText(rule.change)}</mark>} {rule.summary}
      </figcaption>
      {latexFor() && <Formula latexFor={latexFor} onLine={drop} />}
      {varying && <Premises rule={rule} {...varying} />}
      {definitions
        .filter(({ name }) => rule.uses.includes(name))
        .map((definition) => (
          <Definition key={definition.name} definition={definition} />
        ))}
    </figure>
  );
}

export function RulesView({ calculus, ...varying }: Varying & { readonly calculus: CalculusReport }): VNode {
  const { name, title, paper, variantsOn, rules, definitions, removed } = calculus;
  const { beside, others } = placeDefinitions(rules, definitions);
  return (
    <>
      <h2>
        {title ?? name} {variantsOn.length > 0 && <small>with {variantsOn.join(', ')}</small>}
      </h2>
      {paper && <p class="faint">After {paper}</p>}
      <p class="faint">Click a premise, or clear its box, to check the program without it.</p>
      {removed.map((rule) => (
        <p key={rule.name}>
          <b class="rule-name">{rule.name}</b> <mark>removed by {authorText(rule.by)}</mark>
        </p>
      ))}
      {rules.map((rule, at) => (
        <RuleCard key={rule.name} rule={rule} definitions={beside[at] ?? []} varying={varying} />
      ))}
      {others.map((definition) => (
        <Definition key={definition.name} definition={definition} />
      ))}
    </>
  );
}
