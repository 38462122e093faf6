import type { VNode } from 'preact';
import type { CalculusReport } from '../../workbench/reports/calculus.js';
import type { TraceReport } from '../../workbench/reports/found-trace.js';
import { cycleText, evidenceText, repetitionText } from '../../workbench/reports/phrases.js';
import type { Place } from '../../workbench/reports/search.js';
import { commonSteps, type StepReport } from '../../workbench/reports/trace.js';
import { engines } from '../page/engine.js';
import { useAnswer } from '../page/use-answer.js';
import type { Choice, Program } from '../protocol.js';
import { RuleCard } from './rules.js';
import { StepList } from './step-list.js';
import { Changes, Facts, Marked, OutcomeLine, SourceLine, usePlace } from './step-parts.js';

interface Props {
  readonly program: Program;
  readonly calculus: CalculusReport;
  readonly choice: Choice;
  /** The number of the step on show, once the user has moved. */
  readonly wanted: number | null;
  onMove(number: number): void;
  onChoice(choice: Choice): void;
  onPlace(place: Place | null): void;
}

function Explanation({ report, onStep }: { report: TraceReport; onStep(number: number): void }): VNode {
  const { property, anomaly, explanation, evidence = [], cycle = [], outcome } = report;
  if (property === null) {
    return (
      <h2>
        An execution that ends in <code>{outcome?.text}</code>
      </h2>
    );
  }
  return (
    <div class="explanation">
      <h2 class={report.holds ? 'holds' : 'fails'}>
        {property} {report.holds ? 'holds' : `fails: ${anomaly}`}
      </h2>
      <p>{explanation}</p>
      {evidence.length + cycle.length > 0 && (
        <details>
          <summary>Evidence</summary>
          <ul>
            {evidence.map((fact, index) => (
              <li key={index}>
                <button type="button" disabled={fact.step === null} onClick={() => onStep(fact.step ?? 1)}>
                  {evidenceText(fact)}
                </button>
              </li>
            ))}
            {cycle.length > 0 && <li>Cycle: {cycleText(cycle)}</li>}
          </ul>
        </details>
      )}
    </div>
  );
}

function StepDetail({ step, program, choice, onPlace }: Props & { readonly step: StepReport }): VNode {
  const { number, place } = step;
  const moment = useAnswer(() => engines.searcher.call('moment', choice, number), [step]);
  const term = moment.latest?.term;
  usePlace(place, onPlace);
  return (
    <dl class="detail" aria-busy={moment.isPending}>
      {step.task && <dt>Task</dt>}
      {step.task && <dd>{step.task}</dd>}
      {place && <dt>Line {place.line}</dt>}
      {place && (
        <dd>
          <SourceLine text={program.text} place={place} />
        </dd>
      )}
      {term?.redex && <dt>Term</dt>}
      {term?.redex && (
        <dd>
          <Marked term={term} />
        </dd>
      )}
      {step.result && <dt>Result</dt>}
      {step.result && (
        <dd>
          <code>{step.result}</code>
        </dd>
      )}
      <dt>Changes</dt>
      <dd>
        <Changes step={step} />
      </dd>
      <dt>State after</dt>
      <dd>{moment.failure ?? (moment.latest && <Facts facts={moment.latest.facts} />)}</dd>
    </dl>
  );
}

function Walk({ report, ...props }: Props & { readonly report: TraceReport }): VNode {
  const { calculus, choice, onChoice, onMove } = props;
  const { other } = report;
  const shown = choice.isOther && other !== null ? other : report;
  const { trace, outcome } = shown;
  // Two executions are of interest from where they part.
  const wanted = props.wanted ?? (other === null ? 1 : commonSteps(report.trace, other.trace) + 1);
  const current = Math.max(1, Math.min(wanted, trace.length));
  const move = (number: number): void => onMove(Math.max(1, Math.min(number, trace.length)));
  const step = trace[current - 1];
  const cited = new Set(shown === report ? report.evidence?.map((fact) => fact.step) : []);

  function showEvidence(number: number): void {
    onChoice({ ...choice, isOther: false });
    onMove(number);
  }

  return (
    <>
      <Explanation report={report} onStep={showEvidence} />
      {step && (
        <div class="controls">
          <button type="button" aria-disabled={current === 1} onClick={() => move(current - 1)}>
            Previous
          </button>
          <button type="button" aria-disabled={current === trace.length} onClick={() => move(current + 1)}>
            Next
          </button>
          <span role="status">
            Step {current} of {trace.length}
          </span>
          {other && (
            <label>
              <input
                type="checkbox"
                checked={choice.isOther}
                onChange={() => onChoice({ ...choice, isOther: !choice.isOther })}
              />
              The other execution
            </label>
          )}
        </div>
      )}
      <div class="halves">
        <div>
          {step ? (
            <StepList steps={trace} current={current} cited={cited} onMove={move} />
          ) : (
            <p class="faint">No rule of the calculus is needed.</p>
          )}
          {shown.repeatsFrom !== null && <p>{repetitionText(shown)}</p>}
          {outcome && <OutcomeLine outcome={outcome} taken={trace.length} />}
        </div>
        {step && <StepDetail step={step} {...props} />}
      </div>
      <RuleCard
        rule={calculus.rules.find(({ name }) => name === step?.rule)}
        definitions={calculus.definitions}
      />
    </>
  );
}

export function TraceView(props: Props): VNode {
  const { value, failure } = useAnswer(() => engines.searcher.call('trace', props.choice), []);
  if (failure !== null) return <p class="problem">{failure}</p>;
  return value === null ? <progress aria-label="Finding the steps" /> : <Walk report={value} {...props} />;
}
