import fc from 'fast-check';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { applyHunks } from '../../core/format/patch/apply-hunks';
import { parsePatches } from '../../core/format/patch/parse';
import { hasErrorCode } from '../../core/format/errors';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository, tempFolder } from '../support/git';
import { numbered } from '../support/odd-changes';
import { workingFilesOf } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { Twins } from '../support/twins';
import { edited, saved, variedSeries } from './support';

const varied = variedSeries();
const whole = saved(varied.run(['diff', '--binary', 'base', 'main']).stdout);
varied.git('checkout', '-q', 'base');

const creation = (path: string, mode = '100644', line = 'x') =>
  `diff --git a/${path} b/${path}\nnew file mode ${mode}\n--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+${line}\n\\ No newline at end of file\n`;

function oneEdit() {
  const git = TestRepository.init();
  git.commit('Base', { 'a.txt': numbered(20), 'dir/b.txt': 'b\n' });
  git.write({ 'a.txt': edited(numbered(20), 10), 'dir/b.txt': 'b é\n' });
  const patch = git.run(['diff']).stdout;
  git.git('checkout', '-q', '.');
  return { git, patch, read: (name = 'a.txt') => readFileSync(`${git.path}/${name}`, 'utf8') };
}

describe('apply', () => {
  test("leaves what Git does, with Git's patch of every kind of change", async () => {
    const twins = new Twins(varied);
    twins.git('update-index --refresh');
    for (const flags of ['', '--index ', '--cached ']) {
      await twins.same(`apply ${flags}${whole}`, `apply --check ${flags}${whole}`);
      // Git 2.39 takes back the edits of a rename, and not always the modes.
      expect((await plaitGit(twins.ours, `apply -R ${flags}${whole}`.split(' '))).stderr).toBe('');
      expect(twins.ours.git('status', '--porcelain')).toBe('');
      twins.git('reset -q --hard');
      twins.git('clean -qfd');
    }
    await twins.same(`apply --include=*.txt --exclude=a.txt --index ${whole}`);
    twins.expectSound();
    twins.git('reset -q --hard');
  });

  test('Git applies our patch of every kind of change, and takes its binary files back', async () => {
    const { stdout } = await plaitGit(varied, ['diff', '--binary', 'base', 'main']);
    const other = TestRepository.init();
    other.git('fetch', '-q', varied.path, 'base');
    other.git('read-tree', 'FETCH_HEAD');
    other.git('apply', '--cached', saved(stdout));
    expect(other.git('write-tree')).toBe(varied.git('rev-parse', 'main^{tree}'));
    const later = TestRepository.init();
    later.write({
      'picture.bin': Buffer.from(varied.run(['show', 'main:picture.bin']).stdout, 'latin1'),
    });
    later.git('apply', '-R', '--include=picture.bin', saved(stdout));
    expect(later.git('hash-object', 'picture.bin')).toBe(
      varied.git('rev-parse', 'base:picture.bin'),
    );
  });

  test("applies Git's binary patches where the results are not stored", async () => {
    const other = TestRepository.init();
    other.git('fetch', '-q', varied.path, 'base');
    other.git('read-tree', 'FETCH_HEAD');
    expect(readFileSync(whole, 'latin1')).toContain('\ndelta ');
    await plaitGit(other, ['apply', '--cached', whole]);
    expect(other.git('write-tree')).toBe(varied.git('rev-parse', 'main^{tree}'));
  });

  test('describes a patch as Git does', async () => {
    await expectSameAsGit(varied, `apply --stat --numstat --summary ${whole}`);
    await expectSameAsGit(varied, `apply --numstat -z -p0 --directory=sub ${saved(creation('x'))}`);
  });

  test('changes nothing unless all of it applies, and says why', async () => {
    const { git, patch, read } = oneEdit();
    git.write({ 'dir/b.txt': 'other\n' });
    const { status, stderr } = await plaitGit(git, ['apply'], {
      input: Buffer.from(patch, 'latin1'),
    });
    expect([status, read()]).toEqual([1, numbered(20)]);
    expect(stderr).toContain(
      "'dir/b.txt' does not have the lines that the patch expects at line 1",
    );
  });

  test('merges, fuzzes, mends and selects as Git does', async () => {
    const { git, patch } = oneEdit();
    const file = saved(patch);
    const twins = new Twins(git);
    const attempt = async (files: Record<string, string>, command: string) => {
      twins.git('reset -q --hard');
      twins.write(files);
      twins.git('add -u');
      await twins.same(`apply ${command}`);
    };
    await attempt({ 'a.txt': numbered(20).replace('line 10\n', 'ten\n') }, `-3 ${file}`);
    await attempt({ 'a.txt': edited(numbered(20), 8) }, `-3 ${file}`);
    await attempt({ 'a.txt': edited(numbered(20), 8) }, `-C1 ${file}`);
    await attempt({ 'a.txt': numbered(20).replaceAll(' ', '\t') }, `--ignore-whitespace ${file}`);
    const untidy = saved(
      patch.replace('+line 10, edited', '+  \tten  ').replace(/\+1 @@([^]*)$/, '+1,2 @@$1+\n'),
    );
    await attempt({}, `--whitespace=fix ${untidy}`);
    await attempt({}, `--whitespace=error ${untidy}`);
    await attempt({}, `--recount ${saved(patch.replace('-7,7 +7,7', '-7,2 +7,9'))}`);
    const plain =
      '--- dir/b.txt.orig\t2020-01-01 10:00:00.000000000 +0100\n+++ dir/b.txt\t2020-01-01\n';
    await attempt({}, `-p0 ${saved(`Prose\n${plain}@@ -1 +1 @@\n-b\n+c\n`)}`);
    await attempt({}, saved('--- a/n\t1970-01-01 01:00:00 +0100\n+++ b/n\n@@ -0,0 +1 @@\n+n\n'));
    twins.git('config core.autocrlf true');
    await attempt({ 'a.txt': numbered(20).replaceAll('\n', '\r\n') }, file);
  });

  test('keeps local work that --index would overwrite', async () => {
    const { git, patch, read } = oneEdit();
    git.write({ 'a.txt': 'mine\n', new: 'mine\n' });
    const { status, stderr } = await plaitGit(git, [
      'apply',
      '--index',
      saved(patch + creation('new')),
    ]);
    expect([status, read(), read('new'), read('dir/b.txt')]).toEqual([
      1,
      'mine\n',
      'mine\n',
      'b\n',
    ]);
    expect(stderr).toMatch(/a\.txt[^]*new/);
  });

  test('applies a patch however an editor saved it', async () => {
    const { git, patch, read } = oneEdit();
    const text = Buffer.from(patch, 'latin1').toString();
    const crlf = text.replaceAll('\n', '\r\n');
    const forms = [
      `\ufeff${text}`,
      crlf,
      `\ufeff${crlf}`,
      text.trimEnd(),
      text.replaceAll('\n', '\r'),
    ].map((it) => Buffer.from(it));
    const utf16 = () => Buffer.from(`\ufeff${crlf}`, 'utf16le');
    for (const form of [...forms, utf16(), utf16().swap16()]) {
      git.write({ 'a.txt': numbered(20), 'dir/b.txt': 'b\n' });
      expect((await plaitGit(git, ['apply', saved(form)])).stderr).toBe('');
      expect([read(), read('dir/b.txt')]).toEqual([edited(numbered(20), 10), 'b é\n']);
    }
    git.write({ 'a.txt': numbered(20).replaceAll('\n', '\r\n'), 'dir/b.txt': 'b\n' });
    expect((await plaitGit(git, ['apply', saved(patch)])).stderr).toContain('has CRLF line ends');
    await plaitGit(git, ['apply', saved(Buffer.from(crlf))]);
    expect(read()).toBe(edited(numbered(20), 10).replaceAll('\n', '\r\n'));
  });

  test('names what is wrong with a damaged patch', async () => {
    const { git, patch } = oneEdit();
    const cases = [
      [patch.replace(' line 9\n', ' line\n9\n'), /damaged at line 9: .* wrapped/],
      [patch.slice(0, patch.indexOf(' line 12')), /ends in the middle of a hunk/],
      [patch.slice(patch.indexOf('@@')), /belongs to no file/],
      ['Hello\n', /no patch here/],
      [git.run(['show', '--color']).stdout, /colour codes/],
      [readFileSync(whole, 'latin1').replace(/(literal 200\n.)../, '$100'), /binary data/],
    ] as const;
    for (const [text, cause] of cases) {
      const { status, stderr } = await plaitGit(git, ['apply', saved(text)]);
      expect([status, stderr]).toEqual([128, expect.stringMatching(cause)]);
    }
    expect(git.git('status', '--porcelain')).toBe('');
  });

  test('refuses paths that leave the working tree, enter .git or cross a symlink', async () => {
    const { git } = oneEdit();
    const outside = tempFolder();
    symlinkSync(outside, `${git.path}/link`);
    git.commit('Add a link');
    const before = workingFilesOf(git);
    const names = [
      '../out',
      'dir/../../out',
      '.git/x',
      'dir/.GiT/x',
      'git~1/x',
      '.git::$INDEX_ALLOCATION/x',
    ];
    const patches = [
      ...[...names, '.g\xe2\x80\x8cit/x', '.git ./x', 'dir\\..\\..\\x', 'link/x'].map((it) =>
        creation(it),
      ),
      creation('fresh', '120000', outside) + creation('fresh/x'),
      creation('fresh/x') + creation('fresh', '120000', outside),
      creation('.gitmodules', '120000'),
      'diff --git a/.git/config b/c\nsimilarity index 100%\ncopy from .git/config\ncopy to c\n',
    ];
    const mail = 'From: A <a@example.com>\nSubject: Unsafe\n\n';
    for (const patch of patches) {
      for (const command of [
        ['apply'],
        ['apply', '--index'],
        ['apply', '--cached'],
        ['am', '-3'],
      ]) {
        const { status, stderr } = await plaitGit(git, [
          ...command,
          saved(mail + creation('first') + patch),
        ]);
        expect([status, stderr], patch).toEqual([
          128,
          expect.stringMatching(/not allowed|symbolic link/),
        ]);
      }
      await plaitGit(git, ['am', '--abort']);
    }
    expect([workingFilesOf(git), readdirSync(outside)]).toEqual([before, []]);
    expect([git.git('status', '--porcelain'), existsSync(`${git.path}/.git/x`)]).toEqual([
      '',
      false,
    ]);
  });
});

describe('with random files', () => {
  const line = fc.constantFrom('a\n', 'b\n', 'c\n', '\n', '-- \n', '++ d\n', '\\ e\n', 'f\r\n');
  const text = fc
    .tuple(fc.array(line, { maxLength: 25, size: 'max' }), fc.constantFrom('', '', 'end'))
    .map(([lines, end]) => lines.join('') + end);
  const change = fc.tuple(fc.nat(30), fc.nat(2), fc.array(line, { maxLength: 2 }));
  const changed = (old: string, changes: [number, number, string[]][]) => {
    const lines = old.split(/(?<=\n)/);
    for (const [at, count, added] of changes)
      lines.splice(at % (lines.length + 1), count, ...added);
    return lines.join('');
  };
  const changes = fc.array(change, { minLength: 1, maxLength: 4 });
  const cases = fc.sample(
    fc.tuple(text, changes, fc.array(change, { maxLength: 2 })),
    sweep(60, 1500),
  );
  const filesWith = (pick: (one: (typeof cases)[number]) => string) =>
    Object.fromEntries(cases.map((one, at) => [`f${at}`, pick(one)]));
  const git = TestRepository.init();
  git.commit(
    'Old',
    filesWith(([old]) => old),
  );
  git.commit(
    'New',
    filesWith(([old, ours]) => changed(old, ours)),
  );

  test('each tool applies the patches of the other', async () => {
    const args = ['diff', '--no-renames', 'HEAD~', 'HEAD'];
    git.git('apply', '-R', '--index', saved((await plaitGit(git, args)).stdout));
    expect(git.git('write-tree')).toBe(git.git('rev-parse', 'HEAD~^{tree}'));
    await plaitGit(git, ['apply', '--index', saved(git.run(args).stdout)]);
    expect(git.git('status', '--porcelain')).toBe('');
  });

  test('hunks land where Git puts them in files that have changed since, or fail as they do in Git', () => {
    const drifted = filesWith(([old, , theirs]) => changed(old, theirs));
    const patch = git.run(['diff', '--no-renames', '-U2', 'HEAD~', 'HEAD']).stdout;
    for (const leastContext of [undefined, 1]) {
      git.git('clean', '-qf');
      git.write(drifted);
      git.run(['apply', '--reject', ...(leastContext ? ['-C1'] : []), saved(patch)]);
      const outcomes = parsePatches(patch).map(({ before, hunks }) => {
        const path = `${git.path}/${before!.path}`;
        const result = applyHunks(drifted[before!.path], hunks, { leastContext });
        const expected = existsSync(`${path}.rej`) ? null : readFileSync(path, 'latin1');
        expect(
          'text' in result ? result.text : null,
          JSON.stringify([drifted[before!.path], hunks]),
        ).toBe(expected);
        return expected === null;
      });
      expect(new Set(outcomes).size).toBe(2);
    }
  });

  test('a mangled patch is read or refused, and never trips the parser', () => {
    const lines = readFileSync(whole, 'latin1').split(/(?<=\n)/);
    const cut = fc.tuple(
      fc.nat(lines.length),
      fc.nat(3),
      fc.array(fc.constantFrom(...lines), { maxLength: 2 }),
    );
    fc.assert(
      fc.property(fc.array(cut, { maxLength: 4 }), (cuts) => {
        try {
          return parsePatches(changed(lines.join(''), cuts)).every((it) => it.before ?? it.after);
        } catch (error) {
          return hasErrorCode(error, 'corrupt-file', 'bad-argument');
        }
      }),
      { numRuns: sweep(150, 5000) },
    );
  });
});
