import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { Mode } from '../../format/tree';
import { fileBehind, replaceFile } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { readText } from '../../store/disk/text-files';
import { announceChange } from '../../store/disk/write-observer';
import type { Repository } from '../../store/repository';
import { DiskView } from '../../worktree/disk-view';
import { stampOf } from '../../worktree/files';
import type { Worktree } from '../../worktree/worktree';

function withRules(name: string, text: ByteString, patterns: readonly ByteString[]): Buffer {
  if (text.includes('\0')) {
    throw new PlaitError(
      'bad-encoding',
      `Git cannot read ${name} as it is saved. Save it as UTF-8.`,
    );
  }
  if (patterns.some((pattern) => /^[ \t]*$|^#|[\r\n]/.test(pattern))) {
    throw new PlaitError('bad-argument', 'A pattern is one line, and does not start with #.');
  }
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const lines = text.split(/\r?\n/);
  // A rule that is there already may be overruled by a later one.
  const inForce = new Set(lines.slice(lines.map((line) => line[0]).lastIndexOf('!') + 1));
  const added = [...new Set(patterns)].filter((pattern) => !inForce.has(pattern));
  const start = added.length > 0 && lines.at(-1) !== '' ? newline : '';
  return toBuffer(text + start + added.map((pattern) => pattern + newline).join(''));
}

/** Adds rules to the top `.gitignore`, in its own line ends. */
export function ignoreForEveryone(worktree: Worktree, patterns: readonly ByteString[]): void {
  const path = '.gitignore';
  const disk = new DiskView(worktree.root);
  const stats = disk.stat(path);
  if (stats && !stats.isFile()) {
    throw new PlaitError(
      'would-overwrite',
      '.gitignore is not a regular file, so Git does not read it. Replace it with one.',
    );
  }
  const content = withRules(path, stats ? readFileSync(disk.locate(path), 'latin1') : '', patterns);
  const write = { path, mode: Mode.file, permissions: stats && stats.mode & 0o777 };
  worktree.files.apply({
    writes: [{ ...write, content: () => content }],
    seen: new Map([[path, stampOf(stats)]]),
  });
}

/** Adds rules to `info/exclude`, which is never committed. */
export function ignoreHereOnly(repository: Repository, patterns: readonly ByteString[]): void {
  const file = join(repository.commonDir, 'info', 'exclude');
  if (fileBehind(file) !== file) {
    throw new PlaitError(
      'would-overwrite',
      `${file} is a link to another file. Edit that yourself.`,
    );
  }
  const content = withRules(file, readText(file) ?? '', patterns);
  announceChange(repository, [file]);
  replaceFile(file, content, { sharing: sharingOf(repository.config) });
}
