import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { PlaitError } from '../../core/format/errors';
import { journalled } from '../../core/operations/journal/journalled';
import { withGcLock } from '../../core/operations/maintenance/gc-lock';
import { LockFile, replaceFile } from '../../core/store/disk/lock-file';
import { Worktree } from '../../core/worktree/worktree';
import { serve } from '../../electron/thread/serve';

const opened = [];

const scripts = {
  describe: (_, { repository }) => ({ threadId, opened, name: repository.config.get('user.name') }),
  refuse: () => {
    throw new PlaitError('locked', 'Held by another.', { by: 'git' });
  },
  bug: () => null.field,
  unsendable: () => 1n,
  crash: () => new Promise(() => setImmediate(scripts.bug)),
  exit: () => process.exit(3),
  /** Dies having overwritten a.txt, with two locks held and a third, since given up, now Git's. */
  dieWriting: (_, { repository }) => {
    const inGitDir = (name) => join(repository.gitDir, name);
    const worktree = new Worktree(repository);
    journalled(worktree, 'Overwrite', () => {
      replaceFile(inGitDir('description'), Buffer.from('Changed'));
      writeFileSync(inGitDir('description.lock'), '');
      new LockFile(inGitDir('index'));
      const content = () => Buffer.from('overwritten');
      worktree.files.apply({ writes: [{ path: 'a.txt', mode: 0o100644, content }] });
      withGcLock(repository, {}, scripts.exit);
    });
  },
  spin: (_, { report, throwIfCancelled }) => {
    report({ label: 'Spinning', done: 0 });
    for (;;) throwIfCancelled();
  },
  /** Yields until the file exists, then writes another beside it. */
  waitFor: async (file, { report, throwIfCancelled }) => {
    report({ label: 'Waiting', done: 0 });
    while (!existsSync(file)) await sleep(2);
    throwIfCancelled();
    writeFileSync(`${file}.done`, '');
    return 'finished';
  },
};

const runScript = ({ script, file }, context) => scripts[script](file, context);

const noteOpening = ({ args }) => opened.push(args);

serve(async (_, name) => (name === 'history.open' ? noteOpening : runScript));
