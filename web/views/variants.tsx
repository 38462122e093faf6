import type { VNode } from 'preact';
import type { CalculusReport } from '../../workbench/reports/calculus.js';

export function toggled(chosen: readonly string[], name: string): string[] {
  return chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name];
}

interface Props {
  readonly legend: string;
  readonly offered: CalculusReport['variants'];
  readonly chosen: readonly string[];
  readonly ignored?: readonly string[];
  onChange(chosen: readonly string[]): void;
}

export function Variants({ legend, offered, chosen, ignored = [], onChange }: Props): VNode | null {
  // A dropped premise, or a variant that is left over from another calculus, needs a switch too, to turn it off.
  const names = [...new Set([...offered.map(({ name }) => name), ...chosen])];
  const summaryOf = (name: string): string | undefined => offered.find((it) => it.name === name)?.summary;
  if (names.length === 0) return null;
  return (
    <fieldset class="variants">
      <legend>{legend}</legend>
      {names.map((name) => (
        <label key={name} title={summaryOf(name)}>
          <input
            type="checkbox"
            checked={chosen.includes(name)}
            onChange={() => onChange(toggled(chosen, name))}
          />
          {name}
        </label>
      ))}
      {offered
        .filter(({ name }) => chosen.includes(name))
        .map(({ name, summary }) => (
          <p key={name} class="faint">
            <b>{name}:</b> {summary}
          </p>
        ))}
      {ignored.map((name) => (
        <p key={name} class="unknown" role="status">
          <b>{name}</b> is ignored: this calculus has no such variant.
        </p>
      ))}
    </fieldset>
  );
}
