import type { FileVersion } from '../../diff/change';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { Mode } from '../../format/tree';
import { parentsOf } from '../../history/ancestry';
import { FileAncestry, type FileAt } from '../../history/lines/file-ancestry';
import { commitTableOf } from '../../history/table/commit-table';
import { asUncommitted } from '../../operations/browsing/working-file';
import type { Repository } from '../../store/repository';
import type { DiffLines } from '../contract/files';
import { TextVersion } from '../diff/text-version';
import type { CallContext } from '../handler';
import { readerOf, versionAt } from './versions';

type Side = Omit<DiffLines, 'lines'>;

/** The file from which lines shown in the window are traced back. */
export function startTracing(
  { repository, cacheFolder, throwIfCancelled }: Omit<CallContext<never>, 'report'>,
  side: Side,
  ignoreWhitespace = false,
): { ancestry: FileAncestry; file: FileAt } {
  commitTableOf(repository, cacheFolder);
  const commit = commitWith(repository, side);
  const version = commit
    ? versionAt(repository, { ...side, commit })
    : uncommitted(repository, side);
  if (version.mode === Mode.submodule) {
    const message = `${toDisplayText(side.path)} is a submodule, so it has no lines to trace.`;
    throw new PlaitError('bad-argument', message);
  }
  const data = readerOf(repository, 'stored').read(version);
  const text = TextVersion.of(data);
  if (!text) {
    const message = `${toDisplayText(side.path)} is a binary file, so it has no lines to trace.`;
    throw new PlaitError('bad-argument', message);
  }
  const ancestry = new FileAncestry(repository, {
    throwIfCancelled,
    ignoreWhitespace: ignoreWhitespace ? 'all' : undefined,
    transcode: text.isTranscoded ? (stored) => TextVersion.of(stored)?.data ?? stored : undefined,
  });
  const from = commit ?? asUncommitted(repository, data, version.mode);
  return { ancestry, file: ancestry.open(from, side.path) };
}

/** A staged version is a stored blob; any other is the working file. */
function uncommitted(repository: Repository, { path, blob }: Side): FileVersion {
  if (blob && repository.objects.has(blob)) return { path, id: blob, mode: Mode.file };
  return versionAt(repository, { commit: null, path });
}

/** Null where the lines are in no commit yet. */
function commitWith(repository: Repository, { commit, comparedWith, path, blob }: Side) {
  if (!blob) return commit;
  const { objects, refs } = repository;
  const hasBlob = (id: ObjectId) => objects.entryAt(objects.peelTo(id, 'tree'), path)?.id === blob;
  if (!commit) return [refs.head().id ?? []].flat().find(hasBlob) ?? null;
  const found = [commit, comparedWith ?? parentsOf(repository, commit)].flat().find(hasBlob);
  if (found) return found;
  throw new PlaitError(
    'not-found',
    'These lines are from an automatic merge, which no commit holds.',
  );
}
