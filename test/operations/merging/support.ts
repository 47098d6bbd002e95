import { existsSync, readFileSync } from 'node:fs';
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

export function resolve(twins: Twins) {
  twins.write({ f: 'both\n' });
  twins.git('add f');
}
