import { expect, test } from 'vitest';
import { forbiddenImports } from '../scripts/check-layers.mjs';

test.each([
  ['core/model.ts', "import { explore } from '../explorer/explore.js';"],
  ['core/model.ts', "import { z } from 'zod';"],
  ['calculi/lvish/rules.ts', "import type { Draft } from '../../core/calculus/draft.js';"],
  ['calculi/lvish/rules.ts', "import {\n  heap,\n} from '../chocola/state.js';"],
  ['calculi/lvish/rules.ts', "import { spawn } from '../../runtime/toolkit.js';"],
  ['calculi/lvish/rules.ts', "import { put } from './runtime/put.js';"],
  ['calculi/lvish/runtime/put.ts', "import { pool } from '../../../runtime/pool/pool.js';"],
  ['explorer/check.ts', "export * from '../calculi/index.js';"],
  ['explorer/check.ts', "import '../runtime/toolkit.js';"],
  ['explorer/check.ts', "import { model } from './test-support.js';"],
  ['runtime/choice.ts', "import { explore } from '../explorer/explore.js';"],
  ['workbench/library.ts', "import { print } from '../cli/terminal.js';"],
  ['workbench/library.ts', "import { heap } from '../calculi/chocola/state.js';"],
  ['cli/commands/run.ts', "const { Pool } = await import('../../runtime/pool/pool.js');"],
  ['web/worker/main.ts', "import { check } from '../../workbench/../explorer/check.js';"],
  ['examples/extensions/bump/bump.ts', "import { rule } from '../../../core/index.js';"],
])('%s may not say %s', (file, text) => {
  expect(forbiddenImports(file, `// First line.\n${text}`)).toEqual([expect.stringContaining(`${file}:2: `)]);
});

test.each([
  [
    'calculi/lvish/rules.ts',
    "import { rule } from '../../core/index.js';\nimport { lvars } from './state.js';",
  ],
  ['calculi/lvish/runtime/put.ts', "import { spawn } from '../../../runtime/toolkit.js';"],
  ['cli/commands/check.ts', "import { checking } from '../../workbench/searches.js';"],
  ['core/model.test.ts', "import { explore } from '../explorer/explore.js';"],
])('%s may say %s', (file, text) => {
  expect(forbiddenImports(file, text)).toEqual([]);
});
