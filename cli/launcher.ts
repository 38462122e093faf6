#!/usr/bin/env node
// Starts the command from the code that V8 compiled when it was built, which halves the time to start.
// Another version of V8 refuses that code, and compiles the text as usual.
import { createRequire } from 'node:module';

// Importing a module of Node's would load every part of it that is otherwise loaded on demand.
const load = createRequire(import.meta.url);
const { existsSync, readFileSync }: typeof import('node:fs') = load('node:fs');
const { Script }: typeof import('node:vm') = load('node:vm');

const filename = load.resolve('./command.js');
const cache = `${filename}.cache`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext()(
  load,
  import.meta.url,
);
