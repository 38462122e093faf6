import { expect, test } from 'vitest';
import { mortal, timeless } from '../support/campaigns.js';
import { campaign, cluster, gatedWorker, stuckCampaign } from './support.js';

const WEEK_SECONDS = 7 * 24 * 60 * 60;
const risky = 'fuzz revisions --calculus mortal.mjs --runs 20 --seed 3 --json';

async function killAll(...processes) {
  for (const { child } of processes) child.kill('SIGKILL');
  await Promise.all(processes.map(({ result }) => result));
}

async function expectAllToExpire(client) {
  for (const key of await client.keys('*')) {
    const seconds = await client.ttl(key);
    expect(seconds, key).not.toBe(-1);
    expect(seconds, key).toBeLessThanOrEqual(WEEK_SECONDS);
  }
}

test('the job of a thread that dies is done again', async () => {
  const { worker, launch, locally, jobKeys } = await cluster({ 'mortal.mjs': mortal, deaths: '2' });
  await worker('--calculus mortal.mjs');
  expect(timeless((await launch(risky).result).stdout)).toEqual(await locally(risky));
  expect(await jobKeys()).toEqual([]);
});

test('a job that kills every thread leaves the answers before it, and is tried anew on resuming', async () => {
  const { worker, launch, locally, client } = await cluster({ 'mortal.mjs': mortal, deaths: '3' });
  await worker('--calculus mortal.mjs');
  const stopped = await launch(risky).result;
  expect(stopped).toMatchObject({ status: 3, stderr: expect.stringContaining('died 3 times') });
  expect(timeless(stopped.stdout)).toMatchObject({ programs: 10 });
  await expectAllToExpire(client);
  const { stdout, stderr } = await launch(risky).result;
  expect(stderr).toMatch(/Resumed: [23] jobs/);
  expect(timeless(stdout)).toEqual(await locally(risky));
});

test('every key expires by itself after every process was killed', async () => {
  const { stuck, coordinator, client } = await stuckCampaign();
  await killAll(stuck, coordinator);
  const kinds = (await client.keys('*')).map((key) => key.split(':').at(-1));
  expect(kinds).toEqual(expect.arrayContaining(['wait', 'active', 'completed', 'events', 'meta']));
  await expectAllToExpire(client);
  const [completed] = await client.keys('*:completed');
  const [answered] = await client.zrange(completed, 0, 0);
  expect(await client.ttl(completed.replace('completed', answered))).toBeGreaterThan(WEEK_SECONDS - 600);
});

test.each([
  ['jobs', /:job-/],
  ['lists', /:(wait|active|completed|events|meta|marker|id|lock)$/],
])('a campaign resumes when only its %s have expired', async (_, expired) => {
  const { stuck, coordinator, client, worker, launch, expected } = await stuckCampaign();
  await killAll(stuck, coordinator);
  await client.del((await client.keys('*')).filter((key) => expired.test(key)));
  const resumed = launch(campaign);
  await resumed.says('Waiting for a worker');
  await worker(gatedWorker);
  expect(timeless((await resumed.result).stdout)).toEqual(expected);
  await expectAllToExpire(client);
});
