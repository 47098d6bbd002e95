import { spawn } from 'node:child_process';
import { appendFileSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatReflogEntry } from '../../core/format/refs/reflog';
import { loadMailmap } from '../../core/store/mailmap';
import { expandRefName, isValidRefName, shortenRefName } from '../../core/store/refs/ref-names';
import { mapToDestination, mapToSource, parseRefspec } from '../../core/store/refs/refspec';
import { pushTargetOf, upstreamOf } from '../../core/store/upstream';
import { newFormatRepository } from '../support/fixtures';
import { TestRepository } from '../support/git';
import { failureOf, gitRefLines, open, refLines } from './support';

function sample() {
  const repo = TestRepository.init();
  const id = repo.commit('one', { file: '1' });
  for (const name of ['a-b', 'a/b', 'a0', 'caf\u00e9']) repo.git('branch', name);
  repo.git('tag', '-am', 'tag', 'v1');
  repo.git('tag', '-am', 'tag of a tag', 'v2', 'v1');
  repo.git('tag', '-am', 'tag of a blob', 'blob', 'HEAD:file');
  repo.git('tag', 'tree', 'HEAD^{tree}');
  repo.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  repo.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/main');
  repo.git('symbolic-ref', 'refs/dangling', 'refs/heads/none');
  return Object.assign(repo, { id });
}

describe('files', () => {
  test('loose, packed and both at once list and peel as in Git', () => {
    const repo = sample();
    writeFileSync(Buffer.from(`${repo.path}/.git/refs/heads/\xff`, 'latin1'), `${repo.id}\n`);
    const repository = open(repo);
    const expectSame = () => {
      expect(refLines(repository)).toEqual(gitRefLines(repo));
      const peeled = repository.refs
        .list()
        .flatMap((ref) => (ref.peeled ? `${ref.peeled} ${ref.name}^{}` : []));
      expect(peeled).toEqual(repo.git('show-ref', '-d').match(/.*\^\{\}/g));
      expect(refLines(repository, 'refs/heads/a')).toEqual(gitRefLines(repo).slice(0, 3));
      for (const { name, id } of repository.refs.list())
        expect(repository.refs.resolve(name)).toBe(id);
    };
    expectSame();
    repo.git('pack-refs', '--all');
    expectSame();
    repo.commit('two');
    expectSame();
    const packed = readFileSync(join(repo.path, '.git/packed-refs'), 'latin1');
    const unsorted = packed
      .match(/^[0-9a-f].*\n/gm)
      .reverse()
      .join('');
    repo.write({ '.git/packed-refs': Buffer.from(unsorted, 'latin1') });
    expectSame();
  });

  test('each of 100,000 packed refs is found, and nothing between them', () => {
    const repo = sample();
    const names = Array.from({ length: 100_000 }, (_, at) => `refs/many/${at}`).sort();
    const lines = names.map((name, at) => `${repo.id} ${name}\n${at % 3 ? '' : `^${repo.id}\n`}`);
    repo.write({
      '.git/packed-refs': `# pack-refs with: peeled fully-peeled sorted \n${lines.join('')}`,
    });
    const { refs } = open(repo);
    expect(
      refs
        .list('refs/many/')
        .map(({ name }) => name)
        .join(),
    ).toBe(names.join());
    const probes = [...names.filter((_, at) => at % 97 === 0), names.at(-1)];
    expect(
      probes.filter((name) => refs.resolve(name) !== repo.id || refs.exists(`${name}-`)),
    ).toEqual([]);
  });

  test('no ref is missed or stale while Git packs and moves them', async () => {
    const repo = sample();
    const next = repo.commit('two');
    const repository = open(repo);
    const names = repository.refs.list().map(({ name }) => name);
    const move = (id) => `git update-ref refs/heads/a/b ${id} && git pack-refs --all`;
    const script = `for i in 1 2 3 4 5 6 7 8 9 10 11 12; do ${move(repo.id)} && ${move(next)} || exit 1; done; git gc -q`;
    const packer = spawn('sh', ['-c', script], { cwd: repo.path, env: repo.env, stdio: 'ignore' });
    const missed = [];
    while (packer.exitCode === null) {
      const listed = repository.refs.list().map(({ name }) => name);
      missed.push(
        ...names.filter((name) => !listed.includes(name) || !repository.refs.exists(name)),
      );
      await setImmediate();
    }
    expect([packer.exitCode, missed, repository.refs.resolve('refs/heads/a/b')]).toEqual([
      0,
      [],
      next,
    ]);
  });

  test('broken refs are named and hide no others', () => {
    const repo = sample();
    repo.git('pack-refs', '--all');
    const sound = gitRefLines(repo).filter((line) => !/heads\/a0|tags\/tree/.test(line));
    const packed = readFileSync(join(repo.path, '.git/packed-refs'), 'utf8');
    repo.write({
      '.git/packed-refs': packed.replace(/.{9}( refs\/tags\/tree)/, '$1'),
      '.git/refs/heads/a0': '',
      '.git/refs/heads/bad name': `${repo.id}\n`,
      '.git/refs/heads/gone': `${'1'.repeat(40)}\n`,
      '.git/refs/heads/loop': 'ref: refs/heads/loop\n',
      '.git/refs/heads/out': 'ref: ../../config\n',
      '.git/refs/heads/busy.lock': `${repo.id}\n`,
      '.git/HEAD': 'ref: refs/heads/a0\n',
    });
    const repository = open(repo);
    const { refs } = repository;
    expect(refLines(repository)).toEqual(sound);
    const broken = refs.survey().broken.map(({ name }) => name.slice('refs/'.length));
    expect(broken).toEqual([
      'heads/a0',
      'heads/bad name',
      'heads/gone',
      'heads/loop',
      'heads/out',
      'tags/tree',
    ]);
    expect(failureOf(() => refs.resolve('refs/tags/tree')).code).toBe('corrupt-refs');
    expect(failureOf(() => refs.head()).message).toContain('refs/heads/a0 is broken');
    expect(refs.currentBranch()).toBe('refs/heads/a0');
  });

  test('pseudo-refs and a linked HEAD are read, and other files are no refs', () => {
    const repo = sample();
    repo.git('fetch', '-q', '.', 'a0', 'v1');
    repo.write({ '.git/notes': `${repo.id}\n`, '.git/HEAD': null });
    symlinkSync('refs/heads/a0', join(repo.path, '.git/HEAD'));
    const { refs } = open(repo);
    expect(refs.resolve('FETCH_HEAD')).toBe(repo.id);
    expect(refs.head()).toEqual({ branch: 'refs/heads/a0', id: repo.id });
    for (const name of ['notes', 'config', 'refs/../notes', 'refs/heads'])
      expect(refs.read(name)).toBeNull();
  });

  test('each worktree has its own HEAD and bisect refs', () => {
    const repo = sample();
    repo.git('worktree', 'add', '-q', '../linked', 'a0');
    const next = repo.commit('two');
    repo.git('update-ref', 'refs/bisect/main-only', next);
    repo.git('-C', '../linked', 'update-ref', 'refs/worktree/linked-only', next);
    for (const cwd of ['.', '../linked']) {
      const repository = open(repo, { cwd });
      expect(refLines(repository)).toEqual(gitRefLines(repo, cwd));
      for (const name of [
        'HEAD',
        'main-worktree/HEAD',
        'worktrees/linked/HEAD',
        'main-worktree/refs/bisect/main-only',
      ]) {
        expect(repository.refs.resolve(name)).toBe(repo.git('-C', cwd, 'rev-parse', name));
      }
    }
  });

  test('a reflog reads back whole, short of a torn line', () => {
    const repo = sample();
    repo.git('update-ref', 'HEAD', repo.commit('two\twith a tab'));
    const path = join(repo.path, '.git/logs/HEAD');
    const text = readFileSync(path, 'latin1');
    appendFileSync(path, text.slice(0, 100));
    const { refs } = open(repo);
    expect(refs.reflog('HEAD').map(formatReflogEntry).join('')).toBe(text);
    expect(refs.reflogNames()).toContain('refs/heads/a/b');
    expect([refs.hasReflog('refs/heads/a'), refs.hasReflog('refs/tags/v1')]).toEqual([
      false,
      false,
    ]);
  });
});

describe.each(['reftable', 'reftable-sha256'])('%s', (name) => {
  test('refs and logs are as Git printed them', () => {
    const { path, expected } = newFormatRepository(name);
    const { refs, objects } = open(new TestRepository(path));
    const lines = refs.list().map(({ name, id }) => `${id} ${objects.info(id).type}\t${name}\n`);
    expect(lines.join('')).toBe(expected['for-each-ref']);
    const log = refs.reflog('HEAD').reverse();
    expect(
      log.map(({ newId, message }, at) => `${newId} HEAD@{${at}}: ${message}\n`).join(''),
    ).toBe(expected.reflog);
    expect(log[0].who).toEqual(objects.readCommit(refs.head().id).committer);
    expect(refs.head().branch).toBe('refs/heads/main');
  });

  test('a missing table is an error, not a shorter list', () => {
    const { path } = newFormatRepository(name);
    const [table] = readFileSync(join(path, '.git/reftable/tables.list'), 'utf8').split('\n');
    rmSync(join(path, '.git/reftable', table));
    expect(failureOf(() => open(new TestRepository(path)).refs.list()).message).toContain(table);
  });
});

describe('names', () => {
  const repo = sample();

  test('validity is as in Git', () => {
    const name = fc.array(
      fc.constantFrom('a', 'b/', 'c/', '/', '.', '.lock', '@', '{', '*', ' ', '\u00e9'),
      { maxLength: 5 },
    );
    const check = (parts, allowOneLevel, allowPattern) => {
      const flags = [
        allowOneLevel && '--allow-onelevel',
        allowPattern && '--refspec-pattern',
      ].filter(Boolean);
      const { status } = repo.run(['check-ref-format', ...flags, parts.join('')]);
      expect(isValidRefName(parts.join(''), { allowOneLevel, allowPattern })).toBe(status === 0);
    };
    fc.assert(fc.property(name, fc.boolean(), fc.boolean(), check), { numRuns: 200 });
  });

  test('short names expand and shorten as in Git', () => {
    for (const name of ['heads/v1', 'heads/origin/main', 'heads/heads/a0', 'a-b'])
      repo.git('update-ref', `refs/${name}`, 'HEAD');
    const { refs } = open(repo);
    expect(expandRefName(refs, 'v1')).toEqual(['refs/tags/v1', 'refs/heads/v1']);
    expect(expandRefName(refs, 'origin')).toEqual(['refs/remotes/origin/HEAD']);
    for (const strict of [true, false]) {
      const short = repo.git(
        '-c',
        `core.warnAmbiguousRefs=${strict}`,
        'for-each-ref',
        '--format=%(refname:short)',
      );
      // Git before 2.40 did not shorten a remote's HEAD to the remote's name.
      expect(refs.list().map(({ name }) => shortenRefName(refs, name, strict))).toEqual(
        short.replace('origin/HEAD', 'origin').split('\n'),
      );
    }
  });

  test.each([
    'a',
    '+a:b',
    'a:',
    ':b',
    ':',
    '',
    'a*:b*',
    'a*:b',
    'a:b*',
    'a*',
    'a**:b**',
    '^a*',
    '^a:b',
    'a~1:b',
    'a:b c',
  ])('the refspec "%s" is accepted where Git accepts it', (spec) => {
    for (const direction of ['fetch', 'push']) {
      const { stderr } = repo.run(['-c', `remote.r.${direction}=${spec}`, 'remote']);
      const parsing = expect(() => parseRefspec(spec, direction), direction);
      if (stderr.includes('invalid refspec')) parsing.toThrow('not a valid refspec');
      else parsing.not.toThrow();
    }
  });

  test('refspecs map both ways, short of what is excluded', () => {
    const specs = ['+refs/heads/*:refs/r/*/x', '^refs/heads/wip*'].map((spec) =>
      parseRefspec(spec, 'fetch'),
    );
    expect(mapToDestination(specs, 'refs/heads/a/$&')).toBe('refs/r/a/$&/x');
    expect(mapToSource(specs, 'refs/r/a/b/x')).toBe('refs/heads/a/b');
    expect([
      mapToDestination(specs, 'refs/heads/wip1'),
      mapToSource(specs, 'refs/r/wip1/x'),
    ]).toEqual([null, null]);
  });

  test.each([
    '',
    'branch.main.remote=o branch.main.merge=refs/heads/main',
    'branch.main.remote=o branch.main.merge=refs/heads/trunk',
    'branch.main.remote=o branch.main.merge=refs/heads/trunk push.default=upstream',
    'branch.main.remote=o branch.main.merge=refs/heads/main push.default=nothing',
    'branch.main.remote=o branch.main.merge=refs/heads/main remote.pushDefault=fork',
    'branch.main.remote=o branch.main.merge=refs/pull/1/head push.default=current',
    'branch.main.pushRemote=fork remote.pushDefault=o push.default=current',
    'branch.main.remote=o remote.o.push=refs/heads/*:refs/heads/me/*',
    'branch.main.remote=fork remote.fork.mirror=true',
    'branch.main.remote=. branch.main.merge=a0',
  ])('upstream and push target with "%s"', (settings) => {
    const remotes = ['o', 'fork'].map(
      (name) => `remote.${name}.fetch=+refs/heads/*:refs/remotes/${name}/*`,
    );
    const configOverrides = [...remotes, ...settings.split(' ').filter(Boolean)];
    const flags = configOverrides.flatMap((setting) => ['-c', setting]);
    const repository = open(repo, { configOverrides });
    const found = [upstreamOf, pushTargetOf].map((find) => find(repository, 'refs/heads/main'));
    expect(found.join()).toBe(
      repo.git(...flags, 'for-each-ref', '--format=%(upstream),%(push)', 'refs/heads/main'),
    );
  });
});

test('the mailmap corrects people as Git does, from each of its sources', () => {
  const repo = TestRepository.init();
  const lines = [
    '# <a@x>',
    'Ann <A@x>',
    '<ann@new> <a@x>',
    'Bob <bob@new> b <b@x> # note',
    'Cy <cy@new> <c@x>',
    'No <n@new> <>',
    'junk',
  ];
  repo.commit('map', { '.mailmap': lines.join('\r\n'), '../extra': 'Cyrus <c@x>\n' });
  repo.git('config', 'mailmap.file', '../extra');
  repo.git('clone', '-q', '--bare', '.', '../bare.git');
  const people = [
    ['a', 'a@X'],
    ['B', 'b@x'],
    ['other', 'b@x'],
    ['c', 'c@x'],
    ['n', ''],
    ['z', 'z@x'],
  ];
  const show = ({ name, email }) => `${name} <${email}>`;
  for (const cwd of ['.', '../bare.git']) {
    const mailmap = loadMailmap(open(repo, { cwd }));
    const contacts = people.map(([name, email]) => ({ name, email }));
    const expected = repo.git('-C', cwd, 'check-mailmap', ...contacts.map(show));
    expect(contacts.map((person) => show(mailmap.resolve(person))).join('\n')).toBe(expected);
  }
});
