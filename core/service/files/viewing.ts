import { absentVersion, changeBetween, type FileVersion } from '../../diff/change';
import { FileDiffer } from '../../diff/file-diff';
import { positionBefore } from '../../diff/line-mapping';
import { diffLines } from '../../diff/lines';
import { Mode } from '../../format/tree';
import type { Repository } from '../../store/repository';
import type { fileQuestions, LinePatch } from '../contract/files';
import { DiffSet, type ShownChange } from '../diff/diff-set';
import type { Handlers } from '../handler';
import { readerOf, versionAt, type FilePlace } from './versions';

const latest = new WeakMap<Repository, { key: string; set: DiffSet }>();

function remembered(repository: Repository, subject: unknown, make: () => DiffSet): DiffSet {
  const key = JSON.stringify(subject);
  if (latest.get(repository)?.key !== key) latest.set(repository, { key, set: make() });
  return latest.get(repository)!.set;
}

function wholeFile(repository: Repository, { commit, path }: FilePlace): DiffSet {
  return remembered(repository, [commit, path], () => {
    const file = versionAt(repository, { commit, path });
    const change: ShownChange = { ...changeBetween(absentVersion(file), file), shown: 'whole' };
    const differ = new FileDiffer(repository, { reader: readerOf(repository, 'on-disk') });
    return new DiffSet([change], differ, { ignoreWhitespace: false, findCopies: false });
  });
}

function changeOf({ before, after, ranges }: LinePatch): ShownChange {
  const versionOf = ({ path, id, isUncommitted }: LinePatch['after']): FileVersion => ({
    path,
    id,
    mode: Mode.file,
    inWorkTree: isUncommitted,
  });
  const file = versionOf(after);
  return {
    ...changeBetween(before ? versionOf(before) : absentVersion(file), file),
    shown: ranges,
  };
}

export const handlers: Handlers<keyof typeof fileQuestions> = {
  'files.open'(place, { repository, throwIfCancelled }) {
    // A working file may have been saved since.
    latest.delete(repository);
    return wholeFile(repository, place).open(throwIfCancelled);
  },

  'files.ask': ({ question, ...place }, { repository, throwIfCancelled }) =>
    wholeFile(repository, place).answer(question, throwIfCancelled),

  'files.lineBefore'({ file, earlier, line }, { repository, throwIfCancelled }) {
    const reader = readerOf(repository, 'stored');
    const [before, after] = [earlier, file].map((it) => reader.read(versionAt(repository, it)));
    const diff = diffLines(before, after, { throwIfCancelled });
    const [start, end] = [
      positionBefore(diff.edits, line, 'start'),
      positionBefore(diff.edits, line + 1, 'end'),
    ];
    const within = line - (diff.edits.find(({ newEnd }) => newEnd > line)?.newStart ?? line);
    const level = Math.max(start, Math.min(start + within, end - 1));
    return Math.max(0, Math.min(level, diff.before.count - 1));
  },

  'files.askPatches'({ patches, options, question }, { repository, throwIfCancelled }) {
    const set = remembered(repository, [patches, options], () => {
      const differ = new FileDiffer(repository, { reader: readerOf(repository, 'stored') });
      return new DiffSet(patches.map(changeOf), differ, { ...options, algorithm: 'myers' });
    });
    return set.answer(question, throwIfCancelled);
  },
};
