import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { linkTo } from '../page/link.js';
import { isSameText, programsSetAside } from '../page/memory.js';
import { newProgram, type Site } from '../page/site.js';
import type { Program } from '../protocol.js';

interface Props {
  readonly site: Site;
  readonly program: Program;
  /** That of a new program. */
  readonly language: string | undefined;
  onOpen(program: Program): void;
}

interface Entry {
  readonly group: string;
  readonly label: string;
  readonly program: Program;
}

const longestHint = 24;

/** Programs of one name are told apart by how they end. */
function ownEntry(program: Program): Entry {
  const lastLine = program.text.trim().split('\n').at(-1) ?? '';
  const hint = [...lastLine.trim()].slice(0, longestHint).join('');
  return { group: 'Your earlier work', label: `${program.name}: ${hint}`, program };
}

function offeredEntry(program: Program): Entry {
  const { name } = program;
  return { group: name.includes('/') ? name.slice(0, name.indexOf('/')) : 'Programs', label: name, program };
}

function Picker({ site: { hosted, examples }, program, onOpen }: Props): VNode {
  const offered = [...(hosted === null ? [] : [hosted]), ...examples].map(offeredEntry);
  const entries = [...programsSetAside().map(ownEntry), ...offered];
  const groups = [...new Set(entries.map(({ group }) => group))];
  const shown = entries.find((entry) => isSameText(entry.program, program));
  const isEdited = offered.some((entry) => entry.program.name === program.name);
  function choose(index: string): void {
    const entry = entries[Number(index)];
    if (entry !== undefined) onOpen(entry.program);
  }
  return (
    <select
      aria-label="Example"
      value={shown === undefined ? -1 : entries.indexOf(shown)}
      onChange={({ currentTarget }) => choose(currentTarget.value)}
    >
      {shown === undefined && <option value={-1}>{program.name + (isEdited ? ' (edited)' : '')}</option>}
      {groups.map((group) => (
        <optgroup key={group} label={group}>
          {entries.map(
            (entry, index) =>
              entry.group === group && (
                <option key={index} value={index}>
                  {entry.label}
                </option>
              ),
          )}
        </optgroup>
      ))}
    </select>
  );
}

function CopyLink({ program }: Pick<Props, 'program'>): VNode {
  const [notice, setNotice] = useState<{ readonly program: Program; readonly text: string } | null>(null);
  async function copy(): Promise<void> {
    const link = linkTo(program);
    try {
      await navigator.clipboard.writeText(link);
      setNotice({ program, text: 'Copied.' });
    } catch {
      history.replaceState(null, '', link);
      setNotice({ program, text: 'The link is in the address bar.' });
    }
  }
  return (
    <div class="link">
      <span class="faint" role="status">
        {notice?.program === program && notice.text}
      </span>
      <button type="button" onClick={copy}>
        Copy link
      </button>
    </div>
  );
}

export function Header(props: Props): VNode {
  return (
    <header>
      <h1>interleave</h1>
      <Picker {...props} />
      <button type="button" onClick={() => props.onOpen(newProgram(props.language))}>
        New
      </button>
      <CopyLink program={props.program} />
    </header>
  );
}
