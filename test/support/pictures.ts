import { readFileSync } from 'node:fs';
import { accept } from '../../core/bad-input.js';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { check } from '../../explorer/check.js';
import { explore } from '../../explorer/explore.js';
import { parse } from '../../workbench/library.js';
import { executionPicture } from '../../workbench/reports/pictures/execution.js';

export function example(name, ...variants) {
  return parse(readFileSync(new URL(`../../examples/${name}.ilv`, import.meta.url), 'utf8'), { variants });
}

export function counterexample(model, name) {
  const property = accept(findProperty(model.semantics.calculus, name));
  return check(model, { properties: [property] }).properties[0].counterexample();
}

/** With no text, any outcome will do. */
export function witness(model, wanted) {
  const until = ({ text }) => wanted === undefined || text === wanted;
  return explore(model, { until }).outcomes.find(until).witness();
}

/** The picture of an execution in words, without step numbers: `lane: label | row` for a node, and `node → node (label)` for an edge. */
export function described({ execution, explanation = null }) {
  const plain = (text) => text.replace(/\b\d+\. /g, '');
  const { nodes, edges, groups = [] } = executionPicture(execution, explanation);
  const words = ({ lane, label = '•', rows = [] }) =>
    plain(`${lane === undefined ? '' : `${lane}: `}${[label, ...rows].join(' | ')}`).replaceAll('\n', '; ');
  const named = (id) => words(nodes.find((node) => node.id === id));
  const arrow = ({ from, to, label }) => `${named(from)} → ${named(to)}${label ? ` (${plain(label)})` : ''}`;
  return {
    nodes: nodes.map(words),
    edges: (fits = () => true) => edges.filter(fits).map(arrow),
    groups: groups.map((group) => [group.label, ...group.nodes.map(named)]),
  };
}
