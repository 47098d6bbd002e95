import { toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { decodeCommitText, decodeText } from '../../format/text';
import { Mode } from '../../format/tree';
import type { Side } from '../../merge/sides';
import type { ConflictFiles } from '../../operations/conflicts/conflict-files';
import type { Conflict, PlacedFile } from '../../operations/conflicts/survey';
import { inNestedRepository } from '../../worktree/nested';
import type { VersionPreview } from '../contract/conflicts';
import { previewOfContent } from './content-preview';

const shownFiles = 40;

export function previewOf(
  files: ConflictFiles,
  conflict: Conflict,
  side: Side,
): VersionPreview | null {
  const file = conflict[side];
  if (!file) return conflict.kind === 'file/folder' ? previewOfFolder(files, conflict) : null;
  const { path, mode } = file;
  if (mode === Mode.submodule)
    return { path, type: 'submodule', excerpt: describeCommit(files, file) };
  const content = files.checkedOut(conflict.path, file);
  if (mode === Mode.symlink) return { path, type: 'symlink', excerpt: decodeText(content)?.text };
  return {
    ...previewOfContent(path, content),
    type: mode === Mode.executable ? 'executable' : 'file',
  };
}

function previewOfFolder({ survey }: ConflictFiles, conflict: Conflict): VersionPreview {
  const paths: ByteString[] = survey.folderOf(conflict).map(({ path }) => path);
  const more = paths.length > shownFiles ? [`and ${paths.length - shownFiles} more`] : [];
  const excerpt = [...paths.slice(0, shownFiles).map(toDisplayText), ...more].join('\n');
  return { path: conflict.path, type: 'folder', excerpt };
}

function describeCommit({ worktree }: ConflictFiles, { path, id }: PlacedFile): string {
  const subject = inNestedRepository(worktree.repository, path, ({ objects }) => {
    const commit = objects.has(id) ? objects.readCommit(id) : null;
    return commit && decodeCommitText(splitMessage(commit.message).subject, commit);
  });
  return `${id.slice(0, 7)} ${subject ?? '(this commit has not been fetched)'}`;
}
