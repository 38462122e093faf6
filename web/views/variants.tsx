import type { VNode } from 'preact';
import type { CalculusReport } from '../../workbench/reports/calculus.js';

interface Props {
  readonly offered: CalculusReport['variants'];
  readonly chosen: readonly string[];
  onChange(chosen: readonly string[]): void;
}

export function Variants({ offered, chosen, onChange }: Props): VNode | null {
  // One that is left over from another calculus needs a switch too, to turn it off.
  const names = [...new Set([...offered.map(({ name }) => name), ...chosen])];
  const summaryOf = (name: string): string | undefined => offered.find((it) => it.name === name)?.summary;
  const toggle = (name: string): void =>
    onChange(chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name]);
  if (names.length === 0) return null;
  return (
    <fieldset class="variants">
      <legend>Variants</legend>
      {names.map((name) => (
        <label key={name} title={summaryOf(name)}>
          <input type="checkbox" checked={chosen.includes(name)} onChange={() => toggle(name)} />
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
    </fieldset>
  );
}
