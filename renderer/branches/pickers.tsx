import { File, GitBranchPlus, Unlink } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { RefSummary } from '../../core/service/contract/refs';
import { displayName, encodeName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { perform } from '../operations/perform';
import { refIcons } from '../refs/ref-label';
import { sortRefs } from '../refs/ref-tree';
import { useRefs } from '../refs/store';
import { shortId } from '../ui/format';
import { Picker, type PickerItem } from '../ui/picker';
import { Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { localNameOf } from './create-dialog';
import { useNameProblem } from './parts';
import { canSwitchTo, switchToRef } from './switch-to-ref';
import { switchTo } from './switching';

const mostListed = 60;

interface Closing {
  close: () => void;
}

export function thenRun(close: () => void, work: () => Promise<unknown> | false) {
  return () => {
    close();
    Promise.resolve(work()).catch(reportFailure);
  };
}

/** Local branches, then remote ones, that contain the text. Lowest `rank` first. */
export function useBranches(text: string, rank: (ref: RefSummary) => number | null): RefSummary[] {
  const refs = useRefs((state) => state.refs);
  const sorted = useMemo(() => sortRefs(refs.filter(({ kind }) => kind !== 'tag')), [refs]);
  const wanted = text.trim().toLowerCase();
  return sorted
    .flatMap((ref) => {
      const name = displayName(ref.shortName).toLowerCase();
      const place = name.includes(wanted) ? rank(ref) : null;
      return place === null ? [] : { ref, place: name === wanted ? -1 : place };
    })
    .sort((a, b) => a.place - b.place)
    .slice(0, mostListed)
    .map(({ ref }) => ref);
}

export function refItem(
  { name, shortName, kind }: RefSummary,
  checked: boolean,
  run: () => void,
): PickerItem {
  return { key: name, title: displayName(shortName), icon: refIcons[kind], checked, run };
}

/** `recent` are the branches last left, newest first. */
export function SwitchPicker({ recent, close }: Closing & { recent: string[] }) {
  const [text, setText] = useState('');
  const { refs, head } = useRefs();
  const followed = useMemo(() => new Map(refs.map((ref) => [ref.upstream, ref.shortName])), [refs]);
  const branches = useBranches(text, (ref) => {
    if (ref.kind === 'remote')
      return followed.get(ref.name) === localNameOf(ref) ? null : recent.length + 1;
    const place = recent.indexOf(ref.shortName);
    return place < 0 || ref.name === head.branch ? recent.length : place;
  });
  const items = branches.map((ref) =>
    refItem(
      ref,
      ref.name === head.branch,
      thenRun(close, () => canSwitchTo(ref) && switchToRef(ref)),
    ),
  );
  const name = text.trim().replaceAll(' ', '-');
  if (!useNameProblem(name, 'branch')) {
    const run = thenRun(close, () => switchTo({ kind: 'new', name: encodeName(name) }));
    items.push({ key: 'new', title: `Create branch ${name} here`, icon: GitBranchPlus, run });
  }
  return (
    <Picker
      title="Switch branch"
      placeholder="Switch to a branch, or name a new one"
      {...{ text, items }}
      onTextChange={setText}
      onClose={close}
    />
  );
}

export function UpstreamPicker({ branch, close }: Closing & { branch: RefSummary }) {
  const [text, setText] = useState('');
  const shown = displayName(branch.shortName);
  const choose = (upstream: RefSummary | null) =>
    thenRun(close, () => {
      const done = `${shown} now tracks ${upstream ? displayName(upstream.shortName) : 'nothing'}`;
      const input = { name: branch.shortName, upstream: upstream?.name ?? null };
      return perform('branch.setUpstream', input, { label: 'Setting the upstream', done });
    });
  const items = useBranches(text, (ref) => {
    if (ref.kind === 'remote') return localNameOf(ref) === branch.shortName ? 0 : 1;
    return ref.name === branch.name ? null : 2;
  }).map((ref) => refItem(ref, ref.name === branch.upstream, choose(ref)));
  if (branch.upstream && text === '')
    items.push({ key: 'none', title: 'No upstream', icon: Unlink, run: choose(null) });
  return (
    <Picker
      title="Set upstream"
      placeholder={`The branch that ${shown} is to track`}
      {...{ text, items }}
      onTextChange={setText}
      onClose={close}
    />
  );
}

export function restoreFile(commit: string, path: string, fromParent = false): Promise<unknown> {
  const done = `Restored ${displayName(path)} from ${fromParent ? 'before ' : ''}${shortId(commit)}`;
  return perform('file.restore', { commit, path, fromParent }, { label: 'Restoring', done });
}

export function RestorePicker({ commit, close }: Closing & { commit: string }) {
  const [text, setText] = useState('');
  const filter = text.trim();
  const { answer: paths = [], failure } = useAnswer('file.find', { commit, filter });
  const items = paths
    .map((path) => ({
      key: path,
      title: displayName(path),
      icon: File,
      run: thenRun(close, () => restoreFile(commit, path)),
    }))
    // Enter must not take a file that only the text before matched.
    .filter(({ title }) => title.toLowerCase().includes(filter.toLowerCase()));
  return (
    <Picker
      title="Restore a file"
      placeholder={`The file to bring back as it was in ${shortId(commit)}`}
      {...{ text, items }}
      onTextChange={setText}
      onClose={close}
    >
      {failure && (
        <Notice flush tone="danger">
          {failure.message}
        </Notice>
      )}
    </Picker>
  );
}
