import { expect, test } from 'vitest';
import { locationOf } from './connection.js';

test.each([
  ['redis://hub', { host: 'hub', port: 6379, db: 0, password: undefined, tls: undefined }],
  ['redis://me:a%25b%2F@c@hub:7/3', { port: 7, db: 3, username: 'me', password: 'a%b/@c' }],
  ['redis://hub?family=6&db=2&password=p', { family: 6, db: 2, password: 'p' }],
  ['ReDiSs://hub.example.', { tls: { servername: 'hub.example' } }],
  [' rediss://hub?tls=', { tls: { servername: 'hub' } }],
])('%s is read', (url, options) => {
  expect(locationOf(url).options).toMatchObject(options);
});

test.each(['10.0.0.1', '[::1]'])('TLS to %s has no server name', (host) => {
  expect(locationOf(`rediss://${host}`).options.tls).toEqual({});
});

test.each(['100%', '%zz', '%ff', '12#34', '12?34', '12/34'])('the password %s needs escapes', (password) => {
  expect(() => locationOf(`redis://me:${password}@hub`)).toThrow('write % as %25');
});
