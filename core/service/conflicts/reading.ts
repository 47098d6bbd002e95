import type { ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { parseLfsPointer } from '../../format/lfs-pointer';
import { isBinary } from '../../format/text/binary';
import { decodeCommitText } from '../../format/text/text';
import { isRegularFile } from '../../format/tree';
import { bySide, listThree, mapThree } from '../../merge/sides';
import { choicesFor } from '../../operations/conflicts/choices';
import { ConflictFiles } from '../../operations/conflicts/conflict-files';
import { commitsBehind } from '../../operations/conflicts/origins';
import { ConflictSurvey, type Conflict } from '../../operations/conflicts/survey';
import { modelText } from '../../operations/conflicts/text-model';
import { readWorkingFile, versionOf } from '../../operations/conflicts/working-file';
import { operationsInProgress } from '../../operations/in-progress';
import { readIndex } from '../../store/index-file';
import { loadMailmap } from '../../store/mailmap';
import type { Repository } from '../../store/repository';
import type { Worktree } from '../../worktree/worktree';
import type { ParsedInputOf } from '../contract';
import type {
  ConflictedFile,
  ConflictList,
  OpenedConflict,
  OriginCommit,
  Origins,
} from '../contract/conflicts';
import { previewOf } from './previews';
import { namesOf } from './side-names';

export function conflictFilesOf(worktree: Worktree): ConflictFiles {
  return new ConflictFiles(worktree, readIndex(worktree.repository));
}

export function listConflicts(worktree: Worktree): ConflictList {
  const files = conflictFilesOf(worktree);
  const { conflicts, sides } = files.survey;
  const isInProgress = operationsInProgress(worktree.repository).some(
    ({ kind }) => kind !== 'bisect',
  );
  // The index remembers resolved conflicts even after they are committed.
  const isCommitted = ({ ours }: Conflict) =>
    ours && files.survey.entryIn(sides.ours.commit, ours.path)?.id !== ours.id;
  const isOver =
    !isInProgress &&
    conflicts.every(({ isResolved }) => isResolved) &&
    (sides.cause === 'unknown' || conflicts.some(isCommitted));
  return {
    files: isOver ? [] : conflicts.map((it) => summaryOf(files, it, files.remembered(it))),
    sides: namesOf(sides),
    isInProgress,
  };
}

function summaryOf(
  files: ConflictFiles,
  conflict: Conflict,
  remembered: Buffer | null,
): ConflictedFile {
  const { path, kind, isResolved } = conflict;
  const isReplayed =
    !!remembered && !!readWorkingFile(files.worktree.root, path).content?.equals(remembered);
  return { path, paths: [...conflict.stages.keys()], kind, isResolved, isReplayed };
}

export function openConflict(worktree: Worktree, path: ByteString): OpenedConflict {
  const files = conflictFilesOf(worktree);
  const conflict = files.survey.find(path);
  const { stats, content } = readWorkingFile(worktree.root, path);
  const remembered = files.remembered(conflict);
  const text = content && textOf(files, conflict, content, remembered);
  const isModeOpen = text && !conflict.base && conflict.ours?.mode !== conflict.theirs?.mode;
  return {
    ...summaryOf(files, conflict, remembered),
    version: versionOf(content),
    text,
    previews: bySide((side) => (text ? null : previewOf(files, conflict, side))),
    choices: choicesFor(conflict),
    from: conflict.from,
    isExecutable: isModeOpen ? (stats!.mode & 0o100) !== 0 : undefined,
  };
}

function textOf(
  files: ConflictFiles,
  conflict: Conflict,
  content: Buffer,
  remembered: Buffer | null,
) {
  const { path, kind } = conflict;
  if (kind !== 'content' && kind !== 'add/add') return null;
  const attributes = files.converter.attributes.of(path);
  const stored = mapThree(conflict, (file) => (file && isRegularFile(file.mode) ? file : null));
  const blobs = listThree(stored).map((file) => files.blobOf(file));
  const driver = attributes.get('merge');
  if (driver === false || driver === 'binary' || blobs.some(parseLfsPointer)) return null;
  const versions = mapThree(stored, (file) => files.checkedOut(path, file));
  // To Git, UTF-16 and what a filter has encrypted are binary, and it leaves our side in place.
  const wasNotMerged =
    !conflict.isResolved && blobs.some(isBinary) && content.equals(versions.ours);
  const declared = attributes.get('working-tree-encoding');
  return modelText({
    versions,
    working: wasNotMerged ? null : content,
    remembered,
    declaredEncoding: typeof declared === 'string' ? declared : undefined,
    markerSize: files.markerSize(path),
    labels: files.labels,
  });
}

const mostCommits = 20;
const longestBody = 1200;

export function findOrigins(
  repository: Repository,
  { path, ranges }: ParsedInputOf<'conflicts.origins'>,
  throwIfCancelled: () => void,
): Origins[] {
  const survey = new ConflictSurvey(repository, readIndex(repository));
  const conflict = survey.find(path);
  const mailmap = loadMailmap(repository);
  const describe = (id: ObjectId): OriginCommit => {
    const commit = repository.objects.readCommit(id);
    const { subject, body } = splitMessage(commit.message);
    return {
      id,
      author: decodeCommitText(mailmap.resolve(commit.author).name, commit),
      time: commit.author.time,
      subject: decodeCommitText(subject, commit),
      body: decodeCommitText(body, commit).slice(0, longestBody).trim(),
    };
  };
  // A merge's message rarely says why a line changed.
  const isMerge = (id: ObjectId) => Number(repository.objects.readCommit(id).parents.length > 1);
  const mergesLast = (ids: ObjectId[]) => [...ids].sort((a, b) => isMerge(a) - isMerge(b));
  const ids = bySide((side) =>
    commitsBehind(repository, {
      survey,
      conflict,
      side,
      ranges: ranges?.map((it) => it[side]),
      throwIfCancelled,
    }),
  );
  return ids.ours.map((_, at) =>
    bySide((side) => mergesLast(ids[side][at]).slice(0, mostCommits).map(describe)),
  );
}
