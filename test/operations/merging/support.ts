import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { forkedProject } from '../../support/forked-project';
import { Twins } from '../../support/twins';

export function forked() {
  const git = forkedProject();
  git.git('config', 'core.editor', ':');
  return new Twins(git);
}

export function expectSameFiles(twins: Twins, ...names: string[]) {
  for (const name of names) {
    const file = `${twins.judge.path}/.git/${name}`;
    expect(twins.read(`.git/${name}`), name).toBe(
      existsSync(file) ? readFileSync(file, 'utf8') : null,
    );
  }
}

export function addHook(twins: Twins, name: string, script: string) {
  twins.both((git) => {
    git.write({ [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` });
    chmodSync(`${git.path}/.git/hooks/${name}`, 0o755);
  });
}

export function resolve(twins: Twins) {
  twins.write({ f: 'both\n' });
  twins.git('add f');
}
