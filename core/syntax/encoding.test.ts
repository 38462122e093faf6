import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { accepted, refusalOf } from '../../test/support/syntax.js';
import { decodeFile, decodeSource, encodeFile } from './encoding.js';
import { maximumSourceSize } from './source.js';

const clean = '#lang chocola\n; café\n(println "5 €")\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.each([
  ['UTF-8', Buffer.from(clean)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${clean}`)],
  ['CRLF', Buffer.from(clean.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(clean.replaceAll('\n', '\r'))],
  ['mixed line ends', Buffer.from(clean.replace('\n', '\r\n'))],
  ['UTF-16LE', utf16(clean)],
  ['UTF-16LE with a mark', utf16(`\ufeff${clean}`)],
  ['UTF-16BE', utf16(clean).swap16()],
  ['UTF-16BE with a mark', utf16(`\ufeff${clean}`).swap16()],
  ['Windows-1252', Buffer.from(clean.replace('€', '\x80'), 'latin1')],
])('a file in %s', (_, bytes) => {
  it('gives the clean text', () => {
    expect(accepted(decodeSource(bytes, 'a.ilv'))).toEqual({ name: 'a.ilv', text: clean });
  });

  it('is written back as it was', () => {
    expect([...encodeFile(accepted(decodeFile(bytes, 'a.ilv')))]).toEqual([...bytes]);
  });
});

it('points at a stray byte in UTF-8 instead of misreading the other accents', () => {
  const bytes = Buffer.concat([Buffer.from('"naïve"\r\n; caf'), Buffer.from([0xe9])]);
  expect(refusalOf(decodeSource(bytes, 'a.ilv'))).toMatch(/^2:6: This byte is not UTF-8/);
});

it('writes UTF-8 where Windows-1252 lacks a character', () => {
  expect(Buffer.from(encodeFile({ encoding: 'windows-1252', text: 'é λ' })).toString()).toBe('é λ');
});

it.each([
  ['an image', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex')],
  ['UTF-16 cut short', utf16(`\ufeff${clean}`).subarray(0, -1)],
  ['UTF-32', Buffer.from('fffe00003100000032000000', 'hex')],
])('refuses %s', (_, bytes) => {
  expect(refusalOf(decodeSource(bytes, 'a.ilv'))).toMatch('a.ilv is not text');
});

it('refuses a file past the size limit', () => {
  expect(refusalOf(decodeSource(new Uint8Array(maximumSourceSize + 1), 'a.ilv'))).toMatch('larger than 4 MB');
});

it('refuses any bytes or else loses none of them', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      const { left, right } = decodeFile(bytes, 'a.ilv');
      if (left === undefined) expect(encodeFile(right)).toEqual(bytes);
      else expect(left.message).toMatch(/^a.ilv is not text|^This byte is not UTF-8/);
    }),
    { numRuns: 2000 },
  );
});
