import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { grouped } from '../../core/wording.js';
import {
  determinacyText,
  errorDetailTexts,
  errorText,
  inconclusiveText,
  outcomeCountText,
  progressText,
  standingText,
} from '../../workbench/reports/phrases.js';
import { type ExplorationReport, statsText, voidClaimsText } from '../../workbench/reports/search.js';
import type { VerdictReport } from '../../workbench/reports/verdicts.js';
import { engines } from '../page/engine.js';
import { type Search, useProgress } from '../page/use-search.js';
import type { Finding } from '../protocol.js';
import { Failure } from './waiting.js';

const firstOutcomes = 24;
const mostErrors = 12;

interface Choosing {
  readonly chosen: Finding | null;
  onChoose(finding: Finding): void;
}

function choosable(finding: Finding, { chosen, onChoose }: Choosing) {
  const isChosen = chosen?.kind === finding.kind && chosen.name === finding.name;
  return { 'aria-pressed': isChosen, onClick: () => onChoose(finding) };
}

function Outcomes({ report, ...choosing }: Choosing & { readonly report: ExplorationReport }): VNode {
  const { outcomes, stats, seed } = report;
  const [most, setMost] = useState(firstOutcomes);
  return (
    <section aria-label="Outcomes">
      <h2>
        {outcomeCountText(report)} <small>{statsText(stats, seed)}</small>
      </h2>
      {report.voidClaims && <p class="faint">{voidClaimsText(report.voidClaims)}</p>}
      <div class="outcomes">
        {outcomes.slice(0, most).map(({ text, status }) => (
          <button
            key={text}
            type="button"
            class={status === 'done' ? '' : 'fails'}
            {...choosable({ kind: 'outcome', name: text }, choosing)}
          >
            {text}
          </button>
        ))}
        {outcomes.length > most && (
          <button type="button" onClick={() => setMost(most * 4)}>
            {grouped(outcomes.length - most)} more…
          </button>
        )}
        <span class="faint">{determinacyText(report)}</span>
      </div>
      {outcomes.flatMap(({ text, errors = [] }) =>
        errors.slice(0, mostErrors).map((error) => (
          <p key={`${text} ${error.place?.start} ${error.message}`}>
            <code>{text}</code> {errorText(error)}{' '}
            <span class="faint">{errorDetailTexts(error).join('; ')}</span>
          </p>
        )),
      )}
    </section>
  );
}

interface RowProps extends Choosing {
  readonly property: VerdictReport;
  /** The verdict under the variants that were on before. */
  readonly earlier: VerdictReport['verdict'] | undefined;
}

function VerdictRow({ property, earlier, ...choosing }: RowProps): VNode {
  const { name, verdict, summary, anomaly, stated } = property;
  const hasExecution = verdict === (stated === 'reachable' ? 'holds' : 'fails');
  const [isOpen, setIsOpen] = useState(false);
  const hasChanged = earlier !== undefined && earlier !== verdict;
  return (
    <>
      <tr>
        <th scope="row">
          <button type="button" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
            {name}
          </button>
        </th>
        <td class={verdict}>
          {hasExecution ? (
            <button
              type="button"
              class={verdict}
              aria-label={`${name} ${verdict}: ${anomaly ?? 'show the way there'}`}
              {...choosable({ kind: 'property', name }, choosing)}
            >
              {verdict}
            </button>
          ) : (
            verdict
          )}
        </td>
        <td class="faint">
          {hasChanged && <mark>before: {earlier}</mark>} {standingText(property)}
        </td>
      </tr>
      {isOpen && (
        <tr class="meaning">
          <td colSpan={3}>
            Holds when {summary}. It is {standingText(property)}.
          </td>
        </tr>
      )}
    </>
  );
}

function Running(): VNode {
  const progress = useProgress();
  const decided = progress?.decided ?? [];
  return (
    <>
      <div class="running">
        <button type="button" onClick={() => engines.searcher.stop('search')}>
          Stop
        </button>
        <progress aria-label="Searching" />
        <span class="faint">{progress && progressText(progress)}</span>
      </div>
      {decided.length > 0 && (
        <section aria-label="Verdicts so far">
          <h2>Properties so far</h2>
          <table class="verdicts">
            <tbody>
              {decided.map(({ name, verdict }) => (
                <tr key={name}>
                  <th scope="row">{name}</th>
                  <td class={verdict}>{verdict}</td>
                  <td class="faint" />
                </tr>
              ))}
            </tbody>
          </table>
        </section>
      )}
    </>
  );
}

interface Props extends Choosing {
  readonly search: Search;
  readonly earlier: readonly VerdictReport[];
  onRestart(): void;
}

export function Results({ search, earlier, onRestart, ...choosing }: Props): VNode {
  const { exploration, verdicts, failure, isRunning } = search;
  const cuts = [exploration, ...(verdicts?.properties ?? [])].flatMap((report) => report?.cut ?? []);
  const wasStopped = failure !== null || cuts.some(({ reason }) => reason === 'interrupted');
  const doubts = [...new Set(cuts.map(inconclusiveText))];
  return (
    <section class="results" aria-label="Results" aria-busy={isRunning}>
      <div role="status">
        {doubts.map((text) => (
          <Failure key={text} text={text} tone="unknown" />
        ))}
        {failure && <Failure text={failure} />}
      </div>
      {wasStopped && (
        <button type="button" onClick={onRestart}>
          Explore again
        </button>
      )}
      {exploration && <Outcomes report={exploration} {...choosing} />}
      {isRunning && <Running />}
      {verdicts && (
        <section aria-label="Verdicts">
          <h2>Properties</h2>
          {verdicts.notes.map((note) => (
            <p key={note} class="unknown">
              {note}
            </p>
          ))}
          <table class="verdicts">
            <tbody>
              {verdicts.properties.map((property) => (
                <VerdictRow
                  key={property.name}
                  property={property}
                  earlier={earlier.find(({ name }) => name === property.name)?.verdict}
                  {...choosing}
                />
              ))}
            </tbody>
          </table>
        </section>
      )}
    </section>
  );
}
