import type { FileDiff, VersionFacts } from '../../../core/service/contract/diff';

const typeNames: Record<VersionFacts['type'], string> = {
  file: 'Regular file',
  executable: 'Executable',
  symlink: 'Symbolic link',
  submodule: 'Submodule',
};
const endingNames = { LF: 'LF', CRLF: 'CRLF', mixed: 'Mixed line endings' };

/** `old → new`, or the one value where both sides agree or only one has any. */
export function describeSides(
  { before, after }: FileDiff,
  describe: (version: VersionFacts) => string | undefined,
): string {
  const values = [before, after].flatMap((version) => (version && describe(version)) ?? []);
  return [...new Set(values)].join(' → ');
}

/** What a file's lines do not show: its mode, encoding and line endings, where they are unusual. */
export function notesOn(diff: FileDiff): string[] {
  const type = describeSides(diff, ({ type }) => typeNames[type]);
  const encoding = describeSides(diff, ({ encoding }) => encoding);
  const endings = describeSides(diff, ({ endings }) => endings && endingNames[endings]);
  const isModified = diff.before !== null && diff.after !== null;
  const usual = ['', typeNames.file, 'UTF-8', 'LF', isModified ? typeNames.executable : ''];
  return [type, encoding, endings].filter((note) => !usual.includes(note));
}
