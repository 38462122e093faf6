import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { type DiffReport, type Side, sideText } from '../../workbench/differences.js';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import { inconclusiveText } from '../../workbench/reports/phrases.js';
import { engines } from '../page/engine.js';
import { useAnswer } from '../page/use-answer.js';
import type { Program } from '../protocol.js';
import { OutcomeLine, Taken } from './step-parts.js';
import { Variants } from './variants.js';
import { Failure, Waiting } from './waiting.js';

const sides: readonly Side[] = ['left', 'right'];
const mostShared = 24;

const headlines: Readonly<Record<DiffReport['verdict'], string>> = {
  agrees: 'The outcomes are the same.',
  differs: 'The outcomes differ.',
  inconclusive: 'The outcomes could not be compared in full.',
};

interface Row extends Record<Side, string> {
  readonly name: string;
}

function rowsOf({ onlyLeft, onlyRight, shared }: DiffReport): Row[] {
  return [
    ...onlyLeft.map(({ text }) => ({ name: text, left: 'yes', right: 'no' })),
    ...onlyRight.map(({ text }) => ({ name: text, left: 'no', right: 'yes' })),
    ...shared.slice(0, mostShared).map(({ text }) => ({ name: text, left: 'yes', right: 'yes' })),
  ];
}

interface TableProps {
  readonly subject: string;
  readonly titles: Record<Side, string>;
  readonly rows: readonly Row[];
}

function Table({ subject, titles, rows }: TableProps): VNode {
  return (
    <table class="comparison">
      <thead>
        <tr>
          {[subject, titles.left, titles.right].map((title, at) => (
            <th key={at} scope="col">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row.name} class={row.left === row.right ? '' : 'differs'}>
            <th scope="row">{row.name}</th>
            {sides.map((side) => (
              <td key={side} class={row[side]}>
                {row[side]}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Differences({ report }: { readonly report: DiffReport }): VNode {
  const { verdict, verdicts, witness, cuts, shared } = report;
  const titles = { left: sideText(report.variants), right: sideText(report.against) };
  return (
    <>
      <h3>{headlines[verdict]}</h3>
      {sides.map((side) => {
        const cut = cuts[side];
        return (
          cut && (
            <Failure key={side} tone="unknown" text={`Under ${titles[side]}: ${inconclusiveText(cut)}`} />
          )
        );
      })}
      <Table subject="outcome" titles={titles} rows={rowsOf(report)} />
      {shared.length > mostShared && <p class="faint">Both have {shared.length - mostShared} more.</p>}
      {verdicts.length === 0 ? (
        <p>Every property has the same verdict.</p>
      ) : (
        <Table subject="property" titles={titles} rows={verdicts} />
      )}
      {witness && <h3>An execution that is possible only under {titles[witness.side]}</h3>}
      {witness && <Taken steps={witness.trace} />}
      {witness?.outcome && <OutcomeLine outcome={witness.outcome} taken={witness.trace.length} />}
    </>
  );
}

interface Props {
  readonly program: Program;
  readonly calculus: CalculusReport;
  /** The variants of the other side. Those of another calculus are left out. */
  readonly against: readonly string[];
  onAgainst(variants: readonly string[]): void;
}

/** The program under the variants that are on, beside the same under others. */
export function CompareView({ program, calculus, against: wanted, onAgainst }: Props): VNode {
  const { comparer } = engines;
  const { variants, variantsOn } = calculus;
  const against = wanted.filter((name) => variants.some((variant) => variant.name === name));
  const isSame = `${against.toSorted()}` === `${variantsOn.toSorted()}`;
  const inputs = [program, `${against}`];
  useEffect(() => () => comparer.abandon(), inputs);
  const answer = useAnswer(isSame ? null : () => comparer.call('compare', program, against), inputs);
  return (
    <>
      <Variants
        legend={`Compare ${sideText(variantsOn)} with`}
        offered={variants}
        chosen={against}
        onChange={onAgainst}
      />
      {isSame && <p class="faint">Both sides have the same rules. Switch a variant, or drop a premise.</p>}
      <Waiting answer={answer} onStop={() => comparer.stop('search')} />
      {answer.value && <Differences report={answer.value} />}
    </>
  );
}
