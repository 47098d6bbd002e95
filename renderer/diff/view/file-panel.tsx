import { Binary, CircleAlert, Cloud, Equal, File, FolderGit2, Weight } from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import { memo } from 'react';
import type { ChangedFile, FileDiff, VersionFacts } from '../../../core/service/contract/diff';
import type { SubmoduleMove } from '../../../core/service/contract/diff';
import { displayLine } from '../../../core/service/model/text';
import { Button } from '../../ui/controls';
import { countOf, formatSize, shortId } from '../../ui/format';
import { LoadingState } from '../../ui/states';
import { requestWithheld } from '../model/commands';
import type { DiffDocument } from '../model/diff-document';
import { describeSides } from './file-notes';
import { ImageDiff } from './image-diff';
import { SubmoduleCommits } from './submodule-commits';

interface FilePanelProps {
  document: DiffDocument;
  index: number;
  diff: FileDiff | null;
}

type Note = [icon: LucideIcon, title: string, detail?: string];

/** What is shown of a file besides its lines, or in place of them. */
export const FilePanel = memo(function FilePanel({ document, index, diff }: FilePanelProps) {
  if (!diff) return <LoadingState label="Comparing" />;
  if (diff.isImage) return <ImageDiff document={document} index={index} diff={diff} />;
  const [Icon, title, detail] = noteOn(document.files[index], diff);
  const move = diff.body.kind === 'submodule' && diff.body.move;
  return (
    <>
      <div className={`diff-note ${diff.body.kind}`}>
        <Icon size={18} aria-hidden />
        <div className="selectable" title={detail}>
          <div className="truncate">{title}</div>
          {detail && <div className="diff-note-detail muted">{detail}</div>}
        </div>
        {diff.body.kind === 'withheld' && (
          <Button size="small" onClick={() => requestWithheld(document, index)}>
            Show Diff
          </Button>
        )}
      </div>
      {typeof move === 'object' && <SubmoduleCommits {...move} />}
    </>
  );
});

function noteOn({ status }: ChangedFile, diff: FileDiff): Note {
  const { body, before, after } = diff;
  const sizes = describeSides(diff, ({ size }) => (size === undefined ? size : formatSize(size)));
  const verb = !before ? 'added' : !after ? 'deleted' : 'changed';
  switch (body.kind) {
    case 'identical':
      return [
        Equal,
        `${{ R: 'Renamed', C: 'Copied' }[status as string] ?? 'Mode changed'}, with the same content`,
      ];
    case 'binary':
      return [Binary, `Binary file ${verb}`, sizes];
    case 'lfs':
      return [Cloud, `Git LFS file ${verb}`, describeSides(diff, describePointer)];
    case 'submodule':
      return [
        FolderGit2,
        `Submodule ${verb}${describeMove(body.move)}`,
        describeSides(diff, describeSubmodule),
      ];
    case 'withheld':
      return body.reason === 'size'
        ? [Weight, `Large file ${verb}`, sizes]
        : [Binary, `File ${verb}`, `Its Git attributes turn diffs off. ${sizes}`];
    case 'unreadable':
      return [CircleAlert, 'This file cannot be shown', displayLine(body.failure.message)];
    case 'text':
      if (!before || !after) return [File, `Empty file ${verb}`];
      if (before.encoding !== after.encoding) return [Equal, 'The same text in another encoding'];
      if (body.versionIds.length > 2)
        return [Equal, 'Every change to its lines came from one parent'];
      return [Equal, 'Only whitespace changed', 'Whitespace is being ignored.'];
  }
}

function describePointer({ lfs, size = 0 }: VersionFacts): string {
  return lfs
    ? `${formatSize(lfs.size)} (${shortId(lfs.oid)})`
    : `${formatSize(size)} stored in Git`;
}

function describeMove(move: SubmoduleMove | undefined): string {
  if (move === 'absent') return '. Check it out to see the commits';
  if (move === 'unfetched') return '. Fetch or update it to see the commits';
  const counts = (['added', 'removed'] as const)
    .filter((kind) => move?.[kind].commitCount)
    .map((kind) => `${countOf(move![kind].commitCount, 'commit')} ${kind}`);
  return counts.length > 0 ? `: ${counts.join(', ')}` : '';
}

function describeSubmodule({ id, subject }: VersionFacts): string {
  return subject === undefined ? shortId(id) : `${shortId(id)} ${displayLine(subject)}`;
}
