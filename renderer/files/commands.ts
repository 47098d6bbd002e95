import type { OpenedRepository } from '../../core/service/contract/app';
import type { BlameOrigin, DiffLines } from '../../core/service/contract/files';
import { decodeName } from '../../core/service/model/text';
import { call } from '../api/client';
import { showView } from '../app/store';
import type { FileTarget } from '../diff/model/source';
import { useDiffs } from '../diff/store';
import { goToCommit } from '../history/navigation';
import { runJob } from '../ui/jobs';
import { saveFile } from '../ui/save-file';
import { notify } from '../ui/toasts';
import { goTo, isShown, setBlame, useFiles } from './store';

/** A deleted file is shown as it last was. */
async function placeOf({ commit, comparedWith, path, status }: FileTarget) {
  if (status !== 'D') return { commit: commit ?? null, path };
  const revision = comparedWith ?? (commit ? `${commit}^` : 'HEAD');
  return { commit: await call('history.resolve', { revision }), path };
}

export async function viewFile(file: FileTarget, isBlame: boolean): Promise<void> {
  const { commit, path } = await placeOf(file);
  const { place } = useFiles.getState();
  const isHere = isShown() && !place.traced && place.commit === commit && place.path === path;
  if (isHere) setBlame(isBlame);
  else goTo({ commit, path, isBlame });
}

export async function saveCopy(file: FileTarget): Promise<void> {
  const base64 = await call('files.content', await placeOf(file));
  await saveFile(decodeName(file.path.slice(file.path.lastIndexOf('/') + 1)), { base64 });
}

export async function openBlame({ revision, path }: NonNullable<OpenedRepository['blame']>) {
  const commit = revision === undefined ? null : await call('history.resolve', { revision });
  goTo({ commit, path, isBlame: true });
}

export async function showLineInCommit(
  { commit, path }: Pick<BlameOrigin, 'commit' | 'path'>,
  line: number,
): Promise<void> {
  if (!commit) return showView('changes');
  await goToCommit(commit.id);
  useDiffs.setState({ wanted: { commit: commit.id, path, line } });
}

export async function showOrigin(lines: DiffLines): Promise<void> {
  const origin = await runJob('Tracing the line', ({ signal }) =>
    call('files.lineOrigin', lines, { signal }),
  );
  if (!origin.commit) notify({ message: 'This line is not committed yet.' });
  else if (origin.commit.id === lines.commit && !isShown())
    notify({ message: 'This line was written in this commit.' });
  else await showLineInCommit(origin, origin.line);
}

export async function blameBefore(origin: BlameOrigin, source: number): Promise<void> {
  const { commit, path, previous: earlier } = origin;
  if (!earlier) return;
  const file = { commit: commit?.id ?? null, path };
  const start = await call('files.lineBefore', { file, earlier, line: source });
  goTo({ ...earlier, isBlame: true, lines: { start, end: start + 1 } });
}
