import { existsSync, statSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { PlaitError } from '../../core/format/errors';
import { locateRepository, type LocatedRepository } from './destination';

/** Polled, since no watch tells of a disk that is mounted again. */
const lookInterval = 500;

/** Gives a check that the folder is still this very one. Inode numbers are soon used again. */
function recognise(folder: string): () => boolean {
  const first = statsOf(folder);
  // A system that keeps no time of birth gives that of the last change.
  const knowsBirth = ({ birthtimeMs, ctimeMs }: Stats) => birthtimeMs !== ctimeMs;
  return () => {
    const now = statsOf(folder);
    if (!first || now?.ino !== first.ino || now.dev !== first.dev) return false;
    return now.birthtimeMs === first.birthtimeMs || ![first, now].some(knowsBirth);
  };
}

function statsOf(folder: string) {
  try {
    return statSync(folder);
  } catch {
    return null;
  }
}

/**
 * Whether a window's repository is still the one that it opened. Threads must not outlive that: they
 * would mix what they hold with a successor's files, or write to a repository that encloses the folder.
 */
export class Presence {
  private readonly checks: (() => boolean)[];
  private looking?: NodeJS.Timeout;

  constructor(private readonly repository: LocatedRepository) {
    const { path, gitDir } = repository;
    const marks = [join(gitDir, 'HEAD'), ...[join(path, '.git')].filter(existsSync)];
    this.checks = [
      ...[...new Set([gitDir, path])].map(recognise),
      ...marks.map((mark) => () => existsSync(mark)),
    ];
  }

  get isThere(): boolean {
    return !this.looking && this.checks.every((check) => check());
  }

  get loss(): PlaitError {
    const { path } = this.repository;
    const what = existsSync(path)
      ? `${path} no longer holds the repository that was open.`
      : `${path} has been deleted or moved, or its disk is not connected.`;
    return new PlaitError('not-a-repository', what, { path });
  }

  /** Calls back once, when a repository stands in the same place again. */
  awaitReturn(onReturn: (repository: LocatedRepository) => void): void {
    const { path, args, env } = this.repository;
    this.looking ??= setInterval(() => {
      const found = tryToLocate(path, env);
      if (found?.path !== path) return;
      this.close();
      onReturn({ ...found, args });
    }, lookInterval);
  }

  close(): void {
    clearInterval(this.looking);
  }
}

function tryToLocate(path: string, env: LocatedRepository['env']): LocatedRepository | null {
  try {
    return locateRepository(path, [], env);
  } catch {
    return null;
  }
}
