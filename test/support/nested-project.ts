import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isolatedEnv, tempFolder, TestRepository } from './git';

/** What `git submodule add` would commit, at a fraction of its cost. */
function embed(outer: TestRepository, inner: TestRepository, path: string) {
  const name = basename(inner.path);
  mkdirSync(join(outer.path, path), { recursive: true });
  outer.git(
    'update-index',
    '--add',
    '--cacheinfo',
    `160000,${inner.git('rev-parse', 'HEAD')},${path}`,
  );
  const declaration = `[submodule "${path}"]\n\tpath = ${path}\n\turl = ../${name}\n`;
  outer.commit(`Add ${name}`, { '.gitmodules': declaration });
}

/** `app` has the submodule `vendor/lib`, which has `deep`. All lie side by side, with relative URLs. */
export class NestedProject {
  readonly root = tempFolder('project');
  readonly env = isolatedEnv();
  readonly deep: TestRepository;
  readonly lib: TestRepository;
  readonly app: TestRepository;

  constructor() {
    const settings = '[protocol "file"]\nallow = always\n[receive]\ndenyCurrentBranch = ignore\n';
    writeFileSync(join(this.env.HOME, '.gitconfig'), settings);
    [this.deep, this.lib, this.app] = ['deep', 'lib', 'app'].map((name) => {
      mkdirSync(join(this.root, name));
      const repository = this.at(name);
      repository.git('init', '-q', '-b', 'main', '--template=');
      repository.commit(`Begin ${name}`, { [`${name}.txt`]: 'one\n' });
      return repository;
    });
    embed(this.lib, this.deep, 'deep');
    embed(this.app, this.lib, 'vendor/lib');
  }

  at(path: string) {
    return new TestRepository(join(this.root, path), this.env);
  }

  clone(name: string, ...flags: string[]) {
    this.at('').git('clone', '-q', '--template=', ...flags, 'app', name);
    return this.at(name);
  }

  /** Makes commits in `lib`, and records the last in `app`. */
  advance(...subjects: string[]) {
    const ids = subjects.map((it) => this.lib.commit(it, { 'lib.txt': `${it}\n` }));
    this.record(ids.at(-1)!);
    return ids.at(-1)!;
  }

  record(id: string, subject = 'Move lib') {
    this.app.git('update-index', '--cacheinfo', `160000,${id},vendor/lib`);
    this.app.tick();
    this.app.git('commit', '-qm', subject);
  }
}
