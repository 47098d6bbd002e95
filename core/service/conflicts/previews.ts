import { diffSequences, numbering } from '../../diff/sequences';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { shortId } from '../../format/hash';
import { decodeCommitText, decodeText } from '../../format/text/text';
import { Mode } from '../../format/tree';
import type { Side } from '../../merge/sides';
import type { ConflictFiles } from '../../operations/conflicts/conflict-files';
import type { Conflict, PlacedFile } from '../../operations/conflicts/survey';
import { inNestedRepository } from '../../worktree/nested';
import type { VersionPreview } from '../contract/conflicts';
import { previewOfContent } from './content-preview';

const shownFiles = 40;
const shownRows = 500;
const contextLines = 2;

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
  const preview = previewOfContent(path, content);
  preview.type = mode === Mode.executable ? 'executable' : 'file';
  // Whether a deleted file is still needed depends on what the other side did to it.
  const { base } = conflict;
  const isEdited =
    conflict.kind.endsWith('/delete') && base?.id !== file.id && preview.excerpt !== undefined;
  const changes = isEdited && changesBetween(files.checkedOut(conflict.path, base), content);
  return changes ? { ...preview, excerpt: changes, isDiff: true } : preview;
}

function changesBetween(...versions: [before: Buffer, after: Buffer]): string {
  const [before, after] = versions.map((data) => decodeText(data)?.text.split(/\r?\n/) ?? []);
  const number = numbering<string>();
  const edits = diffSequences(number(before), number(after));
  const signed = (sign: string, lines: string[]) => lines.map((line) => `${sign} ${line}`);
  const rows = edits.flatMap(({ oldStart, oldEnd, newStart, newEnd }, at) => {
    const shownTo = at === 0 ? 0 : Math.min(edits[at - 1].newEnd + contextLines, newStart);
    const from = Math.max(newStart - contextLines, shownTo);
    const to = Math.min(newEnd + contextLines, edits.at(at + 1)?.newStart ?? Infinity);
    return [
      ...(from > shownTo ? ['  …'] : []),
      ...signed(' ', after.slice(from, newStart)),
      ...signed('-', before.slice(oldStart, oldEnd)),
      ...signed('+', after.slice(newStart, newEnd)),
      ...signed(' ', after.slice(newEnd, to)),
    ];
  });
  return [...rows.slice(0, shownRows), ...(rows.length > shownRows ? ['  …'] : [])].join('\n');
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
  return `${shortId(id)} ${subject ?? '(this commit has not been fetched)'}`;
}
