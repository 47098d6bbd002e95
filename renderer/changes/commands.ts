import type { WorkingFile } from '../../core/service/contract/changes';
import { editsOf } from '../../core/service/model/edits';
import { displayName } from '../../core/service/model/text';
import { call, CallError } from '../api/client';
import { getPreference } from '../api/preferences';
import { pickedLines, type PickedLines } from '../diff/view/extensions';
import { perform } from '../operations/perform';
import { showConflict } from '../resolver/store';
import { askToConfirm } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { countOf } from '../ui/format';
import { isAmending } from './commit/draft';
import type { ChangeTarget } from './selection';
import { useShownDiff } from './shown-diff';

export type Verb = 'stage' | 'unstage' | 'discard';

const labels = { stage: 'Staging', unstage: 'Unstaging', discard: 'Discarding' };
let isChangingLines = false;

/** Staging is its own confirmation; what loses work offers Undo. */
function manner(verb: Verb, what = '') {
  return { label: labels[verb], done: verb === 'discard' ? `Discarded ${what}` : null };
}

export function pathsOf(files: WorkingFile[]): string[] {
  return files.map(({ path }) => path);
}

/** What the user has in front of them of these working files. */
function shownVersions(paths: string[]) {
  const { shown } = useShownDiff.getState();
  if (!shown || shown.section === 'staged') return [];
  return shown.comparison.changes
    .filter(({ after }) => paths.includes(after.path))
    .map(({ after: { path, mode, id } }) => ({ path, id: mode === 0 ? null : id }));
}

async function stage(paths: string[]): Promise<void> {
  const input = { paths, shown: shownVersions(paths) };
  try {
    await perform('changes.stage', input, manner('stage'));
  } catch (error) {
    if (!(error instanceof CallError) || error.code !== 'unmerged-paths') throw error;
    const body = `${describeFailure(error).message} They would be committed as part of the file.`;
    const question = { title: 'Mark as resolved?', body, confirmLabel: 'Mark Resolved Anyway' };
    if (!(await askToConfirm(question))) return;
    await perform('changes.stage', { ...input, evenWithMarkers: true }, manner('stage'));
  }
}

export async function changeFiles(verb: Verb, files: WorkingFile[]): Promise<void> {
  if (verb === 'stage') return stage(pathsOf(files));
  if (verb === 'unstage') {
    const paths = files.flatMap(({ path, oldPath, status }) =>
      status === 'R' ? [path, oldPath!] : path,
    );
    await perform('changes.unstage', { paths, amend: isAmending() }, manner(verb));
    return;
  }
  const paths = pathsOf(files.filter(({ isRepository }) => !isRepository));
  const what = paths.length === 1 ? displayName(paths[0]) : countOf(paths.length, 'file');
  await perform(
    'changes.discard',
    { paths, shown: shownVersions(paths) },
    manner(verb, `changes in ${what}`),
  );
}

/** A click that comes before the diff has caught up would be about lines that have moved. */
export async function changeLines(
  verb: Verb,
  { file, diff, removed, added }: PickedLines,
): Promise<void> {
  if (diff.body.kind !== 'text' || isChangingLines) return;
  const [before, after] = [diff.before?.id ?? null, diff.after?.id ?? null];
  const lines = { path: file.path, before, after, removed, added, edits: editsOf(diff.body.runs) };
  isChangingLines = true;
  try {
    await perform(
      `changes.${verb}Lines`,
      { ...lines, amend: isAmending() },
      manner(verb, countOf(removed.length + added.length, 'line')),
    );
  } finally {
    isChangingLines = false;
  }
}

export function hasOwnLines({ diff }: Pick<PickedLines, 'diff'>): boolean {
  return [diff.before, diff.after].every(
    (it) => !it || it.type === 'file' || it.type === 'executable',
  );
}

/** From the keyboard, lines that are selected in the diff come before their file. */
export function changeSelected(verb: Verb, { files }: ChangeTarget): Promise<void> {
  const { shown } = useShownDiff.getState();
  const picked = shown && shown.section !== 'conflicted' && pickedLines(shown.document);
  return picked && hasOwnLines(picked) ? changeLines(verb, picked) : changeFiles(verb, files);
}

export function verbsFor({ section, files }: ChangeTarget): Verb[] {
  if (section === 'staged') return ['unstage'];
  const mayDiscard = section !== 'conflicted' && files.some(({ isRepository }) => !isRepository);
  return mayDiscard ? ['discard', 'stage'] : ['stage'];
}

export function openInEditor(path: string): Promise<null> {
  return call('changes.edit', { path, editor: getPreference('editor', '') });
}

/** What Enter and a double click do. */
export async function activate({ section, files }: ChangeTarget): Promise<void> {
  if (section === 'conflicted') showConflict(files[0].path);
  else await changeFiles(section === 'staged' ? 'unstage' : 'stage', files);
}
