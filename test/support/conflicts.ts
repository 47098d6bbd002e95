import { chmodSync, mkdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { TestRepository } from './git';

type Files = Record<string, string | Buffer | null>;
type Edit = Files | ((test: TestRepository) => Files | void);

export const numbered = (count: number, word = 'line') =>
  Array.from({ length: count }, (_, at) => `${word} ${at + 1}\n`).join('');

/** Replaces whole lines, counted from 1. */
export const withLines = (text: string, lines: Record<number, string>) =>
  text.replace(
    /[^\n]*\n/g,
    (
      (number) => (line: string) =>
        lines[++number] ?? line
    )(0),
  );

/** `main` and `feature`, each a commit ahead of where they parted, with `main` checked out. */
export function diverged(base: Edit, ours: Edit, theirs: Edit, test = TestRepository.init()) {
  const commit = (message: string, edit: Edit) =>
    test.commit(message, (typeof edit === 'function' ? edit(test) : edit) ?? {});
  commit('Begin', base);
  test.git('switch', '-qc', 'feature');
  commit('Change it on feature', theirs);
  test.git('switch', '-q', 'main');
  commit('Change it on main', ours);
  return test;
}

export function conflictBy(test: TestRepository, ...args: string[]) {
  const { status, stdout, stderr } = test.run(args);
  if (!test.git('ls-files', '-u')) throw new Error(`No conflict (${status}): ${stdout}${stderr}`);
  return test;
}

export const merged = (...args: Parameters<typeof diverged>) =>
  conflictBy(diverged(...args), 'merge', 'feature');

/** A GIF of one pixel. */
const pixel = (...colour: number[]) =>
  Buffer.concat([
    Buffer.from('47494638396101000100800000', 'hex'),
    Buffer.from(colour),
    Buffer.from('0000002c00000000010001000002024401003b', 'hex'),
  ]);

/** One merge that leaves a conflict of every kind that is not about lines. */
export function everyKind() {
  const text = (word: string) => numbered(12, word);
  const link = (test: TestRepository, path: string, target: string) =>
    symlinkSync(target, join(test.path, path));
  const submodule = (test: TestRepository, digit: string) => {
    mkdirSync(join(test.path, 'sub'), { recursive: true });
    test.git('update-index', '--add', '--cacheinfo', `160000,${digit.repeat(40)},sub`);
  };
  return merged(
    (test) => {
      link(test, 'link', 'start');
      submodule(test, '1');
      return {
        'changed.txt': text('changed'),
        'dropped.txt': text('dropped'),
        'twice.txt': text('twice'),
        'old/one.txt': text('one'),
        'logo.gif': pixel(0, 0, 0),
        'data.bin': '\0base',
      };
    },
    (test) => {
      unlinkSync(join(test.path, 'link'));
      test.write({ 'run.sh': 'run\n' });
      link(test, 'link', 'left');
      link(test, 'type', 'somewhere');
      submodule(test, '2');
      return {
        'changed.txt': `${text('changed')}more\n`,
        'dropped.txt': null,
        'twice.txt': null,
        'twice-main.txt': text('twice'),
        old: null,
        'new/one.txt': text('one'),
        thing: 'a file\n',
        'logo.gif': pixel(255, 0, 0),
        'data.bin': '\0main',
      };
    },
    (test) => {
      unlinkSync(join(test.path, 'link'));
      test.write({ 'run.sh': 'run\n' });
      chmodSync(join(test.path, 'run.sh'), 0o755);
      link(test, 'link', 'right');
      submodule(test, '3');
      return {
        'changed.txt': null,
        'dropped.txt': null,
        'renamed.txt': text('dropped'),
        'twice.txt': null,
        'twice-feature.txt': text('twice'),
        'old/two.txt': text('two'),
        'thing/inside.txt': 'in a folder\n',
        type: 'plain\n',
        'logo.gif': pixel(0, 0, 255),
        'data.bin': '\0feature',
      };
    },
  );
}
