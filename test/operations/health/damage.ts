import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestRepository } from '../../support/git';

export const day = 86_400;
export const now = () => Math.floor(Date.now() / 1000);

export const inGit = (git: TestRepository, ...names: string[]) => join(git.path, '.git', ...names);
export const loosePath = (git: TestRepository, id: string) =>
  inGit(git, 'objects', id.slice(0, 2), id.slice(2));

export const packFiles = (git: TestRepository, ending = '') =>
  readdirSync(inGit(git, 'objects/pack'))
    .filter((name) => name.endsWith(ending))
    .map((name) => inGit(git, 'objects/pack', name));

export function alter(path: string, change: (bytes: Buffer) => Buffer | void) {
  const bytes = readFileSync(path);
  chmodSync(path, 0o644);
  writeFileSync(path, change(bytes) ?? bytes);
}

/** Spoils the compressed data of one object in the only pack. */
export function damagePacked(git: TestRepository, id: string) {
  const [pack] = packFiles(git, '.pack');
  const line = new RegExp(`^${id} \\w+ +\\d+ (\\d+) (\\d+)`, 'm');
  const [, length, offset] = line.exec(git.git('verify-pack', '-v', pack))!;
  alter(pack, (bytes) => void (bytes[+offset + +length - 6] ^= 0x55));
}
