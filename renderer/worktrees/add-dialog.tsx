import { useState } from 'react';
import type { Destination } from '../../core/service/contract/branches';
import { decodeName, displayName, encodeName } from '../../core/service/model/text';
import { call } from '../api/client';
import { usePreference } from '../api/preferences';
import { pathSeparator } from '../api/startup';
import { useApp } from '../app/store';
import { localNameOf } from '../branches/create-dialog';
import { NameField, PlaceLine, useNameProblem, type Place } from '../branches/parts';
import { perform } from '../operations/perform';
import { useRefs } from '../refs/store';
import { useWorktrees } from '../refs/worktrees';
import { Choice } from '../ui/controls';
import { FormDialog } from '../ui/dialog';
import { FolderField } from '../welcome/folder-field';

const holderOf = (ref: string) =>
  useWorktrees.getState().all.find(({ head }) => head.branch === ref);

function suggestedName({ ref }: Place): string {
  if (ref?.kind === 'remote') return decodeName(localNameOf(ref));
  return ref?.kind === 'branch' && !holderOf(ref.name) ? decodeName(ref.shortName) : '';
}

/** Beside the main worktree, and called after it and the branch. */
function suggestedFolder(branch: string): string {
  const main =
    useWorktrees.getState().all.find(({ isMain }) => isMain) ?? useApp.getState().repository!;
  return `${main.path.replace(/[/\\]?\.git$/, '')}-${branch.replace(/[/<>"|]/g, '-')}`;
}

export function AddDialog({ place, close }: { place: Place; close: () => void }) {
  const [text, setText] = useState(suggestedName(place));
  const [typedFolder, setFolder] = useState<string>();
  const [opens, setOpens] = usePreference('worktree.openAfterAdding', true);
  const name = encodeName(text);
  const existing = useRefs(({ refs }) => refs.find((ref) => ref.name === `refs/heads/${name}`));
  const holder = existing && holderOf(existing.name);
  const nameProblem = useNameProblem(text, 'branch', name);
  const problem = holder
    ? { sentence: `${displayName(name)} is checked out in ${holder.name} already.` }
    : nameProblem;
  const folder = typedFolder ?? suggestedFolder(text);
  const add = async () => {
    const destination: Destination = existing
      ? { kind: 'branch', name }
      : { kind: 'new', name, start: place.ref?.name ?? place.id };
    const path = await perform(
      'worktree.add',
      { folder, destination },
      { label: 'Adding a worktree', done: `Added a worktree for ${text}` },
    );
    if (opens) await call('app.openRepository', { path });
  };
  const inside = (parent: string) =>
    setFolder(parent + pathSeparator + folder.split(/[/\\]/).at(-1));
  return (
    <FormDialog
      title="New worktree"
      width={520}
      submitLabel="Add Worktree"
      canSubmit={!problem && folder.trim() !== ''}
      onSubmit={add}
      onClose={close}
    >
      <p className="muted">Another folder of this repository, to work on two branches at once.</p>
      <PlaceLine
        label={existing ? 'On' : 'From'}
        place={existing ? { id: existing.id, ref: existing } : place}
      />
      <NameField
        label="Branch"
        placeholder="A new branch, or one that exists"
        value={text}
        problem={problem}
        onChange={setText}
      />
      <FolderField label="Folder" value={folder} onChange={setFolder} onChosen={inside} />
      <Choice label="Open it in a new window" checked={opens} onChange={setOpens} />
    </FormDialog>
  );
}
