// What a user can see of the command line. record.mjs asks the release, and the tests ask today's build.

const skew = 'write-skew.ilv';

/** Commands whose `--json` is pinned. They run among the fixtures. */
export const jsonCommands = [
  `explore ${skew}`,
  `explore ${skew} --sample 50 --seed 1`,
  `explore ${skew} --max-states 2`,
  `check ${skew} --property serializability,snapshot-isolation`,
  `trace ${skew} --property serializability`,
  `trace ${skew} --outcome '[2 2]'`,
  'replay traces/scoop-loop.json',
  'rules chocola --variant serializable',
  `test ${skew} wrong-expectation.ilv --workers 1`,
  'fuzz revisions --runs 2 --seed 1 --workers 1',
  `run ${skew} --workers 1`,
  'compare lost-update.ilv --runs 5 --workers 1',
  'explore store-buffering.ilv --calculus tso.ts',
  'explore store-buffering.ilv --calculus tso.ts --set fenced=true',
  'explore message-passing.ilv --calculus tso.ts --variant pso',
  'check lost-update.ilv --calculus blind.ts --variant blind --property no-lost-update',
  'rules tso --calculus tso.ts',
];

/** Values that the rules fix. Counts, times, wording and the choice of a witness may change. */
const answers =
  /^\.(status|complete|verdict|found|passed|failed|outcomes\[\]\.(text|kind)|properties\[\]\.(verdict|anomaly))$/;

function leavesOf(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => leavesOf(item, `${path}[]`));
  if (value === null || typeof value !== 'object') return [{ path, value }];
  return Object.entries(value).flatMap(([key, field]) => leavesOf(field, `${path}.${key}`));
}

/** Each field of a report with its type, and the answers that it gives. A null tells no type. */
export function summaryOf(report) {
  const leaves = leavesOf(report, '');
  const fields = leaves.flatMap(({ path, value }) =>
    value === null ? [path] : [path, `${path}: ${typeof value}`],
  );
  const given = leaves.filter(({ path }) => answers.test(path));
  return { fields: [...new Set(fields)], answers: given.map(({ path, value }) => `${path} = ${value}`) };
}

/** The commands that `--help` lists. */
export function commandsOf(help) {
  const [, list] = help.split('Commands:');
  return [...list.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name).filter((name) => name !== 'help');
}

/** Each spelling of each flag, with `VALUE` if it takes one, and with each of its choices. */
export function flagsOf(help) {
  return help.split(/^(?= {2}-)/m).flatMap((entry) => {
    const [, spellings, argument] = /^ {2}(-[\w-]+(?:, -[\w-]+)*)( <)?/.exec(entry) ?? [];
    if (spellings === undefined) return [];
    const [, choices = ''] = /\(choices:([^)]*)\)/.exec(entry) ?? [];
    const values = argument ? ['VALUE', ...new Set(choices.match(/"[^"]+"/g))] : [];
    return spellings
      .split(', ')
      .flatMap((flag) => (argument ? values.map((value) => `${flag} ${value}`) : flag));
  });
}

/** The names of the rules, variants and properties in the report of `rules --json`. */
export function namesOf({ calculi }) {
  return calculi.flatMap((calculus) =>
    ['rules', 'variants', 'properties'].flatMap((part) =>
      calculus[part].map(({ name }) => `${calculus.name} ${part} ${name}`),
    ),
  );
}
