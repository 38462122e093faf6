import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { __version } from 'fast-check';
import { expect, test } from 'vitest';
import manifest from '../../package.json';
import { gated, patiently, timeless } from '../support/campaigns.js';
import { root, workspace } from '../support/shell.js';
import { campaign, cluster, gatedWorker, ownRedis, stuckCampaign } from './support.js';

test('two workers give the report of local threads, and the campaign leaves no job behind', async () => {
  const { worker, launch, locally, jobKeys } = await cluster();
  await Promise.all([worker(), worker()]);
  const passing = 'fuzz scoop --runs 33 --seed 2 --json';
  expect(timeless((await launch(passing).result).stdout)).toEqual(await locally(passing));
  expect(await jobKeys()).toEqual([]);
  const failing = 'fuzz revisions --variant shared-store --seed 2 --json';
  const { status, stdout } = await launch(failing).result;
  expect(status).toBe(1);
  expect(timeless(stdout)).toEqual(await locally(failing));
});

test("test gives its local report, and updates the coordinator's files", async () => {
  const files = { 'bad.ilv': '#lang chocola\n(', 'wrong.ilv': '#lang chocola\n1\n;;> outcome 2\n' };
  const { worker, launch, locally, path } = await cluster(files, ['examples']);
  await worker();
  const command = 'test bad.ilv wrong.ilv examples/revisions --json';
  expect(timeless((await launch(command).result).stdout)).toEqual(await locally(command));
  expect((await launch('test wrong.ilv --update').result).status).toBe(0);
  expect(readFileSync(path('wrong.ilv'), 'utf8')).toContain(';;> outcome 1\n');
});

test('mutate, fuzz --against, test --spec and --sample give their local reports', async () => {
  const files = {
    'race.ilv':
      '#lang chocola\n(def x (choose 1 2))\n(assert (< (reduce + (for [_ (range 8)] (choose 0 1))) 8))\nx\n',
    'spec.ilv': '#lang chocola\n(defproperty small (always (< x 2)))\n;;> holds small\n',
    'handed-in/right.ilv': '#lang chocola\n(def x 1)\nx\n',
    'handed-in/wrong.ilv': '#lang chocola\n(def x (choose 1 2))\nx\n',
  };
  const { worker, launch, locally } = await cluster(files);
  await worker();
  const statuses = {
    'mutate revisions --rule join --runs 20 --seed 1': 0,
    'fuzz revisions --variant shared-store --against default --seed 2': 1,
    'test handed-in --spec spec.ilv': 1,
    'explore race.ilv --sample 3000 --seed 1': 3,
    'trace race.ilv --property error-freedom --sample 3000 --seed 1': 1,
  };
  for (const [command, expected] of Object.entries(statuses)) {
    const { status, stdout } = await launch(`${command} --json`).result;
    expect({ command, status }).toEqual({ command, status: expected });
    expect(timeless(stdout)).toEqual(await locally(`${command} --json`));
  }
});

test('a worker that is killed mid-job loses nothing', async () => {
  const { stuck, worker, coordinator, expected } = await stuckCampaign();
  stuck.child.kill('SIGKILL');
  await worker(gatedWorker);
  expect(timeless((await coordinator.result).stdout)).toEqual({ ...expected, programs: 40 });
});

test('a worker that is told to stop hands its job back', async () => {
  const { stuck, worker, coordinator, expected, client } = await stuckCampaign();
  stuck.child.kill('SIGTERM');
  expect(await stuck.result).toMatchObject({ status: 0, stderr: expect.stringContaining('after 2 jobs') });
  expect(await client.keys('interleave:*:lock')).toEqual([]);
  await worker(gatedWorker);
  expect(timeless((await coordinator.result).stdout)).toEqual(expected);
});

test.each(['SIGINT', 'SIGKILL'])(
  'a campaign that got %s is resumed, and no job is done twice',
  async (signal) => {
    const { stuck, worker, launch, coordinator, expected } = await stuckCampaign();
    coordinator.child.kill(signal);
    expect((await coordinator.result).status).toBe(signal === 'SIGINT' ? 3 : null);
    stuck.child.kill('SIGINT');
    await stuck.result;
    const relief = await worker(gatedWorker);
    const { stdout, stderr } = await launch(campaign).result;
    expect(timeless(stdout)).toEqual(expected);
    expect(stderr).toContain('had already been done');
    relief.child.kill('SIGINT');
    expect((await relief.result).stderr).toContain('Stopped after 6 jobs');
  },
);

test('a campaign outlasts a Redis that restarts empty', async () => {
  const { redis, stuck, worker, coordinator, expected } = await stuckCampaign();
  const idle = await worker(gatedWorker);
  idle.child.kill('SIGSTOP');
  await redis.stop();
  stuck.child.kill('SIGKILL');
  await ownRedis({ port: redis.port });
  idle.child.kill('SIGCONT');
  expect(timeless((await coordinator.result).stdout)).toEqual(expected);
});

test('a Redis that stays away ends the campaign, and its worker can still be stopped', async () => {
  const { redis, stuck, coordinator } = await stuckCampaign();
  await redis.stop();
  await stuck.says('Lost Redis');
  stuck.child.kill('SIGINT');
  expect((await stuck.result).status).toBe(0);
  expect(await coordinator.result).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Lost Redis'),
  });
});

test('an unusable Redis is an error that keeps the password to itself', async () => {
  const { run } = workspace({ 'a.ilv': '#lang chocola\n1\n;;> outcome 1\n' }, []);
  const redis = await ownRedis({ settings: ['--requirepass', 'sesame'] });
  const withPassword = (password) => redis.url.replace('//', `//:${password}@`);
  async function expectRefusal(command, url, reason) {
    const { status, stderr } = await run(`interleave ${command} --queue ${url}`);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(reason) });
    expect(stderr).not.toMatch(/sesame|\n./);
  }
  await expectRefusal('worker', withPassword('sesame2'), 'the password is missing or wrong');
  await expectRefusal('worker', redis.url, 'the password is missing or wrong');
  await expectRefusal('worker', `${withPassword('sesame')}/99`, 'out of range');
  await expectRefusal('worker', redis.url.replace('redis://', ''), 'needs a URL such as');
  await redis.stop();
  for (const command of ['worker', 'fuzz lvar', 'test a.ilv']) {
    await expectRefusal(
      command,
      withPassword('sesame'),
      `Cannot use Redis at ${redis.url}: nothing listens there`,
    );
  }
});

test('a campaign and a worker with other modules are both told so', async () => {
  const { worker, launch } = await cluster();
  const plain = await worker();
  const { status, stderr } = await launch(campaign).result;
  expect(status).toBe(2);
  expect(stderr).toMatch(/No worker .* has no --calculus, and this has --calculus gated.mjs/);
  await plain.says('has --calculus gated.mjs, and this has no --calculus');
});

test('a worker does not start if a file that its module imports differs', async () => {
  const files = { 'outer.ts': "export { default } from './gated.mjs';\n" };
  const { launch, write } = await cluster(files);
  await launch('fuzz revisions --calculus outer.ts').says('Waiting for a worker');
  write('gated.mjs', gated.replace('13', '14'));
  const stderr = expect.stringContaining('has other code in --calculus outer.ts');
  expect(await launch('worker --calculus outer.ts').result).toMatchObject({ status: 2, stderr });
});

test('a worker of another version does not start', async () => {
  const { launch, run, path, write, redis } = await cluster({ 'old/package.json': '{ "type": "module" }' });
  cpSync(join(root, 'dist'), path('old/dist'), { recursive: true });
  symlinkSync(join(root, 'node_modules'), path('old/node_modules'));
  // V8 would run the compiled copy, which has the real version.
  rmSync(path('old/dist/command.js.cache'));
  for (const name of readdirSync(path('old/dist')).filter((file) => file.endsWith('.js'))) {
    const code = readFileSync(path(`old/dist/${name}`), 'utf8');
    write(`old/dist/${name}`, code.replace(`version: "${manifest.version}"`, 'version: "0.0.1"'));
  }
  await launch('fuzz lvar').says('Waiting for a worker');
  const stderr = expect.stringContaining(`runs version ${manifest.version}, and this is 0.0.1`);
  expect(await run(`node old/dist/interleave.js worker --queue ${redis.url}`)).toMatchObject({
    status: 2,
    stderr,
  });
});

test('a worker that loads another fast-check does not start', async () => {
  const { launch, run, path, write, redis } = await cluster({ 'other/package.json': '{ "type": "module" }' });
  cpSync(join(root, 'dist'), path('other/dist'), { recursive: true });
  write('other/node_modules/fast-check/package.json', '{ "type": "module", "exports": "./index.js" }');
  const installed = JSON.stringify(import.meta.resolve('fast-check'));
  write(
    'other/node_modules/fast-check/index.js',
    `export * from ${installed}; export const __version = '4.0.0-other';`,
  );
  for (const name of readdirSync(join(root, 'node_modules')).filter((each) => each !== 'fast-check')) {
    symlinkSync(join(root, 'node_modules', name), path(`other/node_modules/${name}`));
  }
  await launch('fuzz lvar').says('Waiting for a worker');
  expect(await run(`node other/dist/interleave.js worker --queue ${redis.url}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`has fast-check ${__version}, and this has 4.0.0-other`),
  });
});

test('a worker refuses data that is no job, and goes on', async () => {
  const { worker, launch, client } = await cluster();
  const taker = await worker();
  await expect.poll(() => client.keys('interleave:*:meta'), patiently).toHaveLength(1);
  const [, name] = (await client.keys('interleave:*:meta'))[0].split(':');
  const queue = new Queue(name, { connection: client, prefix: 'interleave' });
  const plan = { calculus: 'lvar', seed: 1, module: 'gated.mjs' };
  await queue.add('batch', { kind: 'batch', plan, first: 0, size: 1 }, { jobId: 'stray' });
  await queue.close();
  await taker.says('Refused stray');
  expect((await launch('fuzz lvar --runs 5 --seed 1').result).status).toBe(0);
});
