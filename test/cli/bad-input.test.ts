import { expect, test } from 'vitest';
import { textsOf } from '../support/programs.js';
import { workspace } from '../support/shell.js';

const inChocola = (text) => `#lang chocola\n${text}\n`;

async function expectRefusal(files, command, message) {
  const { status, stdout, stderr } = await workspace(files, []).run(`interleave ${command}`);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at |Internal error/m);
}

test.each([
  ['an open bracket', inChocola('(def x\n  (inc 1)'), /^a\.ilv:2:1: .*\n {2}\(def x\n {2}\^/],
  ['a misspelt name', inChocola('(ref-sett 1)'), 'Did you mean ref-set?'],
  ['a misspelt language', '#lang chocolat\n1', 'Did you mean chocola?'],
  ['no language', '1', '--lang NAME'],
  ["another calculus's operation", inChocola('(rfork 1)'), 'revisions'],
  ['a macro', inChocola('(defmacro m [] 1)'), /macro/],
  ['curly quotes', inChocola('(println “a”)'), /curly/i],
  ['deep nesting', inChocola('['.repeat(100_000)), '500'],
  ['a huge file', inChocola(' '.repeat(5_000_000)), '4 MB'],
  ['a saved trace', '{\n  "format": "interleave-trace"\n}', 'interleave replay'],
  ['a binary file', Buffer.from([0x89, 0x50, 0, 0, 0, 0, 1, 2]), 'not text'],
])('%s is refused', (_, program, message) => expectRefusal({ 'a.ilv': program }, 'explore a.ilv', message));

test.each([
  ['explor ok.ilv', 'Did you mean explore?'],
  ['explore', "missing required argument 'file'"],
  ['explore ko.ilv', 'Did you mean ok.ilv?'],
  ['explore .', 'it is a folder'],
  ['explore ok.ilv --max-states many', 'whole number'],
  ['explore ok.ilv --seed 1', '--sample'],
  ['check ok.ilv --workers 2', '--sample'],
  ['explore ok.ilv --set count=1', /count/],
  ['explore ok.ilv --variant serialisable', 'Did you mean serializable?'],
  ['check ok.ilv --property serialisability', 'Did you mean serializability?'],
  ['trace ok.ilv -o ok.ilv', 'the name of a program'],
  ['replay ok.ilv', 'is a program, not a saved trace'],
  ['ok.ilv', 'interleave explore FILE'],
  ['explore ok', 'Did you mean ok.ilv?'],
  ['fuzz ok.ilv', 'not a file'],
  ['rules scop', 'Did you mean scoop?'],
  ['test missing', 'no such file'],
])('interleave %s is refused', (command, message) =>
  expectRefusal({ 'ok.ilv': inChocola('1') }, command, message),
);

test.each([
  ['(map inc)', 'map takes at least 2 arguments, but got 1'],
  ['((fn ([a b c & d]) ([a])))', 'takes 1 or at least 3 arguments, but got 0'],
])('the error of %s says what counts of arguments would do', async (call, message) => {
  const { stdout } = await workspace({ 'a.ilv': inChocola(call) }, []).run('interleave trace a.ilv');
  expect(stdout).toContain(message);
});

const accented = inChocola('(str\t"é"\u00a01)');

test.each([
  ['a byte-order mark and CRLF', `\ufeff${accented.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${accented}`, 'utf16le')],
  ['Windows-1252 and CR', Buffer.from(accented.replaceAll('\n', '\r'), 'latin1')],
])('a file with %s reads like a clean one', async (_, program) => {
  const { json } = workspace({ 'a.ilv': program }, []);
  expect(textsOf(await json('interleave explore a.ilv'))).toEqual(['"é1"']);
});
