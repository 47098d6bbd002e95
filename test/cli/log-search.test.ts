import { beforeAll, describe, expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import type { TestRepository } from '../support/git';
import { randomGraph } from '../support/random-graph';
import { searchedProject } from '../support/searched-project';

let repo: TestRepository;
beforeAll(() => void (repo = searchedProject()));

const sameAsGit = async (commands: string[]) => {
  for (const command of commands) {
    const { stdout } = await expectSameAsGit(repo, command, { env: { LC_ALL: 'C.UTF-8' } });
    expect(stdout, command).not.toBe('');
  }
};

describe('log', () => {
  test('finds changed content', () =>
    sameAsGit([
      'log --oneline -Stimeout',
      'log --oneline -STIMEOUT -i --name-status',
      'log --oneline -Stimeout --no-renames --name-status',
      'log --oneline -Stimeout -C -C --name-status',
      'log --oneline -Stimeout --pickaxe-all --stat',
      'log --oneline -Stimeout -2 --skip=1 --all',
      'log --oneline -Stimeout --reverse -p -- lib src',
      'log --oneline -Stimeout -m --name-only',
      'log --oneline -Stimeout --first-parent',
      'log --oneline -Stimeout --cc',
      'log --oneline -Stimeout --diff-filter=A',
      'log --oneline -Stime(out|r).=.[0-9]+ --pickaxe-regex',
      'log --oneline -SCAFÉ -i',
      'log --oneline -Gtimeout',
      'log --oneline -Gtimeout -a --name-only',
      'log --oneline -G^timeout.=.[46]0$ -p',
      'log --oneline -GCaf.$ -i',
      'log --oneline -G[[:digit:]]{3}',
      'diff -Stimeout --name-status v1 main',
      'diff-tree -Gtimeout v1 main',
    ]));

  test('follows a file through renames and copies', async () => {
    await sameAsGit([
      'log --follow --oneline --name-status -- lib/net/client.txt',
      'log --follow -p --stat lib/net/client.txt',
      'log --follow --oneline -3 lib/net/client.txt',
      'log --follow --oneline -Stimeout lib/net/client.txt',
      'log --follow --oneline --diff-filter=R lib/net/client.txt',
      'log --follow --oneline -M99% lib/net/client.txt',
      'log --follow --oneline --first-parent --name-status lib/net/client.txt',
      'log --follow --oneline --name-status copy.txt',
      'log --follow --oneline --parents lib',
      '-c log.follow=true log --oneline lib/net/client.txt',
      '-c log.follow=true log --oneline --no-follow lib/net/client.txt',
      'log --oneline --full-diff --name-only -- notes.txt',
      'log --oneline --full-history -- src',
    ]);
  });

  test('sets the sides of a range against each other', () =>
    sameAsGit(
      ['log --oneline', 'log --format=%m%s', 'rev-list', 'rev-list --count'].flatMap((command) =>
        [
          '--cherry-pick',
          '--cherry-mark',
          '--cherry-mark --left-right',
          '--cherry-pick --left-right -2',
          '--cherry-pick --left-only',
          '--right-only',
          '--cherry',
          '--cherry-mark --grep=Shorten',
        ].map((options) => `${command} ${options} main...backport`),
      ),
    ));

  test('walks reflogs', () =>
    sameAsGit([
      'log -g',
      'log -g --oneline --stat main',
      'log --walk-reflogs --format=%gd|%gD|%gn|%gE|%gs refs/heads/main backport',
      'log -g --oneline --date=iso -3',
      'log -g --oneline --date=iso main@{2}',
      'log -g --oneline @{1}',
      'log -g --oneline main@{2023-11-14T22:20:00Z}',
      'log -g --oneline --skip=2 -3 --no-merges --author=Grace',
      'log -g --oneline -Stimeout',
      'log -g --oneline -- notes.txt',
      'log -g --oneline --all',
      'rev-list -g main',
    ]));

  test('draws simple graphs as Git does', () =>
    sameAsGit([
      'log --graph --oneline --all --decorate',
      'log --graph',
      'log --graph -p -6',
      'log --graph --pretty=format:%h%n%s',
      'log --graph --oneline --first-parent',
      'log --graph --oneline -- src',
      'log --graph --oneline --left-right --cherry-mark --boundary main...backport',
    ]));

  test('draws a line from each commit of a tangled history to each parent', async () => {
    const tangled = randomGraph(3, { size: 150 });
    const args = ['log', '--all', '--format=%h %p'];
    const rows = (await plaitGit(tangled, [...args, '--graph'])).stdout.split('\n');
    const textOf = (row: number) => rows[row].replace(/^[ *|/\\X]*/, '');
    expect(rows.map((_, row) => textOf(row)).filter(Boolean)).toEqual(
      tangled.git(...args, '--topo-order').split('\n'),
    );
    for (const [start, line] of rows.entries()) {
      const reached = new Set<string>();
      let columns = line.includes('*') ? [line.indexOf('*')] : [];
      for (let row = start + 1; columns.length > 0 && row < rows.length; row++) {
        const next = columns.flatMap((at) => {
          if (rows[row][at] === '*') reached.add(textOf(row).split(' ')[0]);
          const strokes = [/[/X]/, /\|/, /[\\X]/];
          return [-1, 0, 1].flatMap((by) =>
            strokes[by + 1].test(rows[row][at + by] ?? '') ? at + 2 * by : [],
          );
        });
        columns = [...new Set(next)];
      }
      expect([...reached]).toEqual(
        expect.arrayContaining(textOf(start).split(' ').slice(1).filter(Boolean)),
      );
    }
  });

  test.each([
    ['log --graph --reverse', 'cannot be used with'],
    ['log --follow', 'exactly one path'],
    ['log --follow -- a b', 'exactly one path'],
    ['log -Sa -Gb', 'cannot be used together'],
    ['log -G(', 'not valid'],
    ['log -g v1..main', 'not a range'],
    ['log -g --reverse', 'newest first'],
  ])('refuses %s', async (command, reason) => {
    await expectSameAsGit(repo, command);
    expect((await plaitGit(repo, command.split(' '))).stderr).toContain(reason);
  });
});
