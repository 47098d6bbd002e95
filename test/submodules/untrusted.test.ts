import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { joinUrl } from '../../core/operations/submodules/urls';
import { plaitGit } from '../support/cli';
import { NestedProject } from '../support/nested-project';

test('what .gitmodules may not ask for is refused, and nothing is cloned', async () => {
  const project = new NestedProject();
  const app = project.clone('ours');
  // As an editor on Windows would save it.
  const declare = (name: string, settings: string) =>
    app.write({
      '.gitmodules': `\ufeff[submodule "${name}"]\r\npath = vendor/lib\r\n${settings}\r\n`,
    });
  const refusal = async (...config: string[]) => {
    const { status, stderr } = await plaitGit(app, [...config, 'submodule', 'update', '--init']);
    expect(status, stderr).toBe(1);
    return stderr;
  };
  const cases = [
    ['../../outside', 'url = ../lib', 'could reach outside .git/modules'],
    ['..\\\\outside', 'url = ../lib', 'could reach outside .git/modules'],
    ['lib', 'url = -u.', 'starts with a dash'],
    ['lib', 'url = ext::touch ran', 'needs a remote helper'],
    ['lib', 'url = ../lib\nupdate = !touch ran', 'may not name a command'],
    ['lib', `url = ${'../'.repeat(40)}lib`, 'leads above the top'],
    ['lib', '', 'gives no URL'],
  ];
  for (const [name, settings, message] of cases) {
    declare(name, settings);
    expect(await refusal()).toContain(message);
  }
  expect(app.run(['config', '--get-regexp', '^submodule']).stdout).toBe('');

  declare('lib', 'url = ../lib');
  expect(await refusal('-c', 'protocol.file.allow=user')).toContain('protocol is not allowed');
  const elsewhere = join(project.root, 'elsewhere');
  mkdirSync(elsewhere);
  for (const link of ['vendor/lib', 'vendor']) {
    rmSync(join(app.path, link), { recursive: true });
    symlinkSync(elsewhere, join(app.path, link));
    expect(await refusal()).toContain(`'${link}' is a symlink`);
  }
  expect(readdirSync(elsewhere)).toEqual([]);
  expect(existsSync(join(app.path, '.git/modules'))).toBe(false);
  rmSync(join(app.path, 'vendor'));

  await plaitGit(app, ['submodule', 'add', '--name', 'a/b', '../deep', 'other']);
  for (const [name, message] of [
    ['a/b/hooks', "in that of 'a/b'"],
    ['a', "another submodule's"],
  ]) {
    declare(name, 'url = ../lib');
    expect(await refusal()).toContain(message);
  }
  expect(existsSync(join(app.path, 'vendor/lib/.git'))).toBe(false);
});

test('relative URLs resolve as in Git', () => {
  const { app } = new NestedProject();
  const cases = [
    ['host:a/b', '../x'],
    ['git@host:a', '../x'],
    ['ssh://git@host:22/a/b.git', '../../c/x.git'],
    ['https://host/a/b/', './x/'],
    ['file:///a/b', './../x'],
    ['../p/q', '../x'],
    ['./p/q', '../x'],
    ['/p', '../x'],
  ];
  for (const [base, relative] of cases) {
    app.write({ '.gitmodules': `[submodule "m"]\npath = vendor/lib\nurl = ${relative}\n` });
    const { stderr } = app.run(['-c', `remote.origin.url=${base}`, 'submodule', 'init']);
    expect(stderr).toContain(`(${joinUrl(base, relative)})`);
    app.git('config', '--remove-section', 'submodule.m');
  }
});
