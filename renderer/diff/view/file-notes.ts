import type { FileDiff, VersionFacts } from '../../../core/service/contract/diff';

const typeNames: Record<VersionFacts['type'], string> = {
  file: 'Regular file',
  executable: 'Executable',
  symlink: 'Symbolic link',
  submodule: 'Submodule',
};
const endingNames = { LF: 'LF', CRLF: 'CRLF', mixed: 'Mixed line endings' };
const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), units.length - 1);
  const amount = bytes / 1000 ** power;
  return bytes === 1
    ? '1 byte'
    : `${amount.toFixed(power > 0 && amount < 100 ? 1 : 0)} ${units[power]}`;
}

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
