import type { ComponentChildren, VNode } from 'preact';

const tabs = ['Trace', 'Diagram', 'State graph', 'Stepper', 'Rules', 'Compare'] as const;
const moves: Readonly<Record<string, number>> = { ArrowLeft: tabs.length - 1, ArrowRight: 1 };

export type Tab = (typeof tabs)[number];

interface Props {
  readonly tab: Tab;
  readonly children: ComponentChildren;
  onTab(tab: Tab): void;
}

export function Tabs({ tab, children, onTab }: Props): VNode {
  function move(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
    const offset = moves[event.key];
    if (offset === undefined) return;
    const next = (tabs.indexOf(tab) + offset) % tabs.length;
    onTab(tabs[next] ?? tab);
    event.currentTarget.querySelectorAll('button')[next]?.focus();
  }
  return (
    <section class="views" aria-label="Views">
      <div role="tablist" onKeyDown={move}>
        {tabs.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            aria-selected={name === tab}
            tabIndex={name === tab ? 0 : -1}
            onClick={() => onTab(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <div key={tab} role="tabpanel" aria-label={tab}>
        {children}
      </div>
    </section>
  );
}
