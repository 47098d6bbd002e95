import { chmodSync, existsSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runRerere } from '../../core/operations/rerere/rerere';
import { importHistory, randomTexts, twoBranches } from '../merge/scenarios';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { filesOf, inTestWorktree, seeds, stateOf, twinOf } from '../support/worktree';

function recordsOf(test: TestRepository) {
  const folder = join(test.path, '.git/rr-cache');
  const files = existsSync(folder) ? filesOf(new TestRepository(folder, test.baseEnv)) : {};
  const list = join(test.path, '.git/MERGE_RR');
  return {
    images: Object.entries(files)
      .filter(([path]) => /(pre|post)image/.test(path))
      .sort(),
    pending: existsSync(list) ? readFileSync(list, 'latin1') : null,
  };
}

/** Two repositories that go the same way, one with Git's rerere and one with ours. */
class Pair {
  readonly git: TestRepository;

  constructor(readonly plait: TestRepository) {
    plait.git('config', 'rerere.enabled', 'true');
    this.git = twinOf(plait);
  }

  both(work: (test: TestRepository) => unknown) {
    for (const each of [this.plait, this.git]) work(each);
  }

  merge(into: string, from: string, style = 'merge') {
    const config = ['-c', 'rerere.enabled=false', '-c', `merge.conflictStyle=${style}`];
    this.both((each) => {
      each.git('checkout', '-q', '-f', into);
      expect(each.run([...config, 'merge', from]).status).toBe(1);
    });
  }

  async rerere(...args: string[]) {
    const actual = await plaitGit(this.plait, ['rerere', ...args]);
    const expected = this.git.run(['rerere', ...args]);
    expect(actual.stdout).toBe(expected.stdout);
    expect(actual.status).toBe(expected.status);
    expect(recordsOf(this.plait)).toEqual(recordsOf(this.git));
    expect(stateOf(this.plait)).toEqual(stateOf(this.git));
    const said = (text: string) => text.match(/^(Recorded|Resolved|Staged|Forgot).*/gm)?.sort();
    expect(said(actual.stderr)).toEqual(said(expected.stderr));
    return actual;
  }
}

const around = (middle: string, above = 'top') => `${above}\n1\n2\n3\n4\n${middle}\n5\n6\n7\n8\n`;

function simplePair() {
  const files = (word: string) => ({ a: around(word), 'd/b': around(`${word} b`) });
  return new Pair(
    twoBranches({ ...files('base'), gone: '1' }, files('ours'), { ...files('theirs'), gone: '2' }),
  );
}

test('records, and replays the other way round and in another style', async () => {
  const pair = simplePair();
  pair.merge('ours', 'theirs');
  await pair.rerere();
  await pair.rerere();
  pair.both((each) => each.write({ a: around('both') }));
  for (const command of ['status', 'remaining', 'diff']) {
    expect((await pair.rerere(command)).stdout).toContain('d/b');
  }
  expect((await pair.rerere()).stderr).toContain("Recorded resolution for 'a'.");
  await pair.rerere('clear');
  pair.merge('theirs', 'ours', 'diff3');
  pair.both((each) => chmodSync(join(each.path, 'a'), 0o755));
  await pair.rerere();
  expect(filesOf(pair.plait).a).toBe(`x ${around('both')}`);
  expect((await pair.rerere('remaining')).stdout).toBe('d/b\ngone\n');
  pair.merge('ours', 'theirs');
  expect((await pair.rerere('--rerere-autoupdate')).stderr).toContain("Staged 'a'");
  await pair.rerere('forget', 'a', 'd');
  pair.both((each) => each.write({ a: around('better') }));
  await pair.rerere();
  expect(recordsOf(pair.plait).images.join()).toContain('better');
  pair.plait.git('fsck');
});

test('random conflicts get the ids and images of Git', async () => {
  const texts = seeds(80).map(randomTexts);
  const [base, ours, theirs] = (['base', 'ours', 'theirs'] as const).map((key) => ({
    ...Object.fromEntries(texts.map((text, at) => [`text-${at}`, text[key]])),
    '.gitattributes': 'text-1* conflict-marker-size=9\n',
    nested: `<<<<<<< x\n${key}\n=======\nz\n>>>>>>> y\n`.replace(
      'x',
      key === 'base' ? 'x' : `x ${key}`,
    ),
    inBase: key === 'base' ? '<<<<<<< x\n1\n=======\n2\n>>>>>>> y\n' : `${key}\n`,
  }));
  const pair = new Pair(twoBranches(base, ours, theirs));
  pair.merge('ours', 'theirs', 'diff3');
  await pair.rerere();
  expect(recordsOf(pair.plait).images.length).toBeGreaterThan(30);
  pair.both((each) => each.git('checkout', '--theirs', '.'));
  await pair.rerere();
  pair.merge('theirs', 'ours', 'diff3');
  expect((await pair.rerere()).stderr).toContain('using previous resolution');
});

test('the same conflict in other surroundings is a variant of its own', async () => {
  const test = TestRepository.init();
  const files = (word: string) => ({ a: `one\n${word}\nend\n`, b: `two\n${word}\nfin\n` });
  importHistory(test, {
    base: { files: files('base') },
    ours: { parents: ['base'], files: files('ours') },
    theirs: { parents: ['base'], files: files('theirs') },
  });
  const pair = new Pair(test);
  pair.merge('ours', 'theirs');
  await pair.rerere();
  expect(recordsOf(test).pending).toMatch(/\.1\tb\0$/);
  pair.both((each) => each.write({ a: 'first\n', b: 'second\n' }));
  await pair.rerere();
  pair.merge('ours', 'theirs');
  await pair.rerere();
  expect(filesOf(test)).toEqual({ a: 'first\n', b: 'second\n' });
});

test('each finishes what the other recorded, and callers learn what was replayed', () => {
  const { plait: test } = simplePair();
  test.git('checkout', '-q', 'ours');
  test.run(['merge', 'theirs']);
  test.write({ a: around('both') });
  expect(inTestWorktree(test, runRerere)).toMatchObject({ recorded: ['a'], watched: ['d/b'] });
  test.write({ 'd/b': around('both b') });
  expect(test.run(['rerere']).stderr).toContain("Recorded resolution for 'd/b'");
  test.git('checkout', '--merge', 'a', 'd/b');
  test.git('config', 'rerere.autoUpdate', 'true');
  expect(inTestWorktree(test, runRerere)).toMatchObject({ replayed: ['a', 'd/b'], isStaged: true });
  expect(test.git('show', ':d/b')).toContain('both b');
});

test('a commit records the resolution, and a stash replays it', async () => {
  const test = twoBranches({ a: around('base') }, { a: around('ours') }, { a: around('theirs') });
  test.git('config', 'rerere.enabled', 'true');
  test.git('checkout', '-q', 'ours');
  test.run(['merge', 'theirs']);
  test.write({ a: around('both') });
  expect((await plaitGit(test, ['commit', '-a', '-m', 'Merge'])).status).toBe(0);
  test.git('checkout', '-q', 'base');
  test.write({ a: around('ours') });
  test.git('stash');
  test.git('checkout', '-q', 'theirs');
  expect((await plaitGit(test, ['stash', 'apply'])).status).toBe(1);
  expect(filesOf(test).a).toBe(around('both'));
});

test('gc prunes by age', async () => {
  const pair = simplePair();
  pair.merge('ours', 'theirs');
  await pair.rerere();
  pair.both((each) => each.write({ a: around('both') }));
  await pair.rerere();
  const left: number[] = [];
  for (const [days, setting] of [[10], [20], [50], [50, '1.month.ago']] as const) {
    pair.both((each) => {
      const time = Date.now() / 1000 - days * 86_400;
      for (const [path] of recordsOf(each).images)
        utimesSync(join(each.path, '.git/rr-cache', path), time, time);
      if (setting) each.git('config', 'gc.rerereResolved', setting);
    });
    await pair.rerere('gc');
    left.push(recordsOf(pair.plait).images.length);
  }
  expect(left).toEqual([3, 2, 2, 0]);
  expect(readdirSync(join(pair.plait.path, '.git/rr-cache'))).toEqual([]);
});

test('does nothing when off, and leaves alone what it cannot read', async () => {
  const pair = simplePair();
  const test = pair.plait;
  pair.merge('ours', 'theirs');
  await expectSameAsGit(test, '-c rerere.enabled=false rerere');
  expect(recordsOf(test)).toEqual({ images: [], pending: null });
  pair.both((each) => each.write({ a: '<<<<<<< ours\nhalf\n', 'd/b': null }));
  expect((await plaitGit(test, ['rerere'])).stderr).toContain("'a' do not pair up");
  expect(recordsOf(test)).toEqual({ images: [], pending: '' });
  test.write({ '.git/MERGE_RR': `${'a'.repeat(40)}\t../outside\0` });
  expect((await plaitGit(test, ['rerere'])).stderr).toContain('MERGE_RR is damaged');
  test.write({ '.git/MERGE_RR': '', '.git/MERGE_RR.lock': '' });
  expect((await plaitGit(test, ['rerere'])).stderr).toContain('MERGE_RR.lock');
});
