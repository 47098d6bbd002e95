import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { tempFolder } from './git';

const archive = join(dirname(fileURLToPath(import.meta.url)), '../fixtures/new-formats.tar.gz');

export const newFormatNames = ['reftable', 'reftable-sha256', 'sparse-index', 'layered-packs'];

/**
 * A fresh copy of a repository written by Git 2.55, in formats that older Gits cannot make.
 * `expected` maps a Git command line to what that Git printed.
 */
export function newFormatRepository(name: string) {
  const folder = tempFolder();
  execFileSync('tar', ['--no-same-owner', '-xzf', archive, name, `${name}.expected`], {
    cwd: folder,
  });
  const sections = readFileSync(join(folder, `${name}.expected`), 'latin1').split(/^# (.*)\n/m);
  const expected: Record<string, string> = {};
  for (let at = 1; at < sections.length; at += 2) expected[sections[at]] = sections[at + 1];
  return { path: join(folder, name), expected };
}
