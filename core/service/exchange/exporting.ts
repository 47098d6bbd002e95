import { gathered } from '../../format/archive/gzip';
import { PlaitError } from '../../format/errors';
import { resolveRevision } from '../../history/revisions/revision';
import { exportStream } from '../../operations/streams/export';
import { saveWhole } from '../../store/disk/save-whole';
import { archiveBytes } from '../../worktree/archive/archive';
import type { exportFileCalls } from '../contract/exchange';
import type { Handlers } from '../handler';
import { reading } from '../operations/scope';
import { checkedPath } from '../target-file';

const reportEvery = 200;

export const handlers: Handlers<keyof typeof exportFileCalls> = {
  'archive.save': (input, context) =>
    reading(input, context, ({ repository, programs, throwIfCancelled, warnings }) => {
      if (/^[/\\]|^[a-z]:|(^|[/\\])\.\.([/\\]|$)/i.test(input.prefix)) {
        throw new PlaitError(
          'bad-argument',
          'The top folder must stay inside the archive. Give a plain name.',
        );
      }
      const path = checkedPath(repository, input.path, input.replace);
      let done = 0;
      const onEntry = () =>
        ++done % reportEvery || context.report({ label: 'Writing files', done });
      const scope = {
        repository,
        programs,
        throwIfCancelled,
        onWarning: (it: string) => warnings.push(it),
      };
      const source = resolveRevision(repository, input.revision);
      saveWhole(path, archiveBytes(scope, { ...input, source, onEntry }));
      return { path, warnings };
    }),

  'stream.export'({ only, ...input }, { repository, report, throwIfCancelled }) {
    const path = checkedPath(repository, input.path, input.replace);
    const refs = only
      ? [{ name: only, id: resolveRevision(repository, only) }]
      : ['refs/heads/', 'refs/tags/'].flatMap((folder) => repository.refs.list(folder));
    const warnings: string[] = [];
    const pieces = exportStream(repository, {
      revisions: refs.map(({ name, id }) => ({ name, id, ref: name, exclude: false })),
      // Whatever keeps the ids the same, except where only the newest Git could read the stream.
      signedTags: 'verbatim',
      signedCommits: 'warn-strip',
      reencode: 'no',
      marksTags: true,
      usesDone: true,
      onWarning: (message) => warnings.push(message),
      onCommit(done, total) {
        throwIfCancelled();
        if (done % reportEvery === 0) report({ label: 'Exporting commits', done, total });
      },
    });
    saveWhole(path, gathered(pieces));
    return { path, warnings: warnings.slice(0, 1000) };
  },
};
