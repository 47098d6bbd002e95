import { formatMode, isMove, type FileChange } from '../../diff/change';
import { compareBytes, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { ConflictStages } from '../../format/index-file/index-entry';
import { Mode } from '../../format/tree';
import type { Status } from '../../worktree/status';
import type { SubmoduleState } from '../../worktree/submodule-state';
import type { Conflict } from '../../worktree/working-changes';
import type { BranchSummary } from './branch';

interface RecordStyle {
  show: (path: ByteString) => ByteString;
  isNulTerminated: boolean;
}

interface Row {
  path: ByteString;
  staged?: FileChange;
  unstaged?: FileChange;
  submodule?: SubmoduleState;
  conflict?: Conflict;
}

/** By which of base, ours and theirs exist. */
const conflictKinds: Record<string, [code: string, words: string]> = {
  '1': ['DD', 'both deleted'],
  '2': ['AU', 'added by us'],
  '3': ['UA', 'added by them'],
  '12': ['UD', 'deleted by them'],
  '13': ['DU', 'deleted by us'],
  '23': ['AA', 'both added'],
  '123': ['UU', 'both modified'],
};

export function conflictKind(stages: ConflictStages) {
  const [code, words] = conflictKinds[stages.map((stage, at) => (stage ? at + 1 : '')).join('')];
  return { code, words };
}

export function hasNewCommits(change: FileChange | undefined): boolean {
  return change?.status === 'M' && change.before.id !== change.after.id;
}

function rowsOf(status: Status): Row[] {
  const rows = new Map<ByteString, Row>();
  const add = (path: ByteString, part: Partial<Row>) =>
    rows.set(path, { ...rows.get(path), ...part, path });
  for (const staged of status.staged) add(staged.after.path, { staged });
  for (const unstaged of status.unstaged) add(unstaged.after.path, { unstaged });
  for (const [path, submodule] of status.submodules) add(path, { submodule });
  for (const conflict of status.conflicts) add(conflict.path, { conflict });
  return [...rows.values()].sort((a, b) => compareBytes(a.path, b.path));
}

function moveOf({ staged, unstaged }: Row): FileChange | undefined {
  return [staged, unstaged].find((change) => change && isMove(change));
}

export function shortBranchRecord({ name, id, upstream }: BranchSummary): ByteString {
  if (name === null) return '## HEAD (no branch)';
  const start = `## ${id === null ? 'No commits yet on ' : ''}${name}`;
  if (!upstream) return start;
  const counts = Object.entries(upstream.counts ?? {}).filter(([, count]) => count > 0);
  const note = upstream.counts ? counts.map((count) => count.join(' ')).join(', ') : 'gone';
  return `${start}...${upstream.name}${note && ` [${note}]`}`;
}

/** The short format, and version 1 of the porcelain one, which says less of submodules. */
export function shortRecords(
  status: Status,
  style: RecordStyle,
  isPorcelain: boolean,
): ByteString[] {
  const show = (path: ByteString) => {
    const shown = style.show(path);
    return !style.isNulTerminated && shown.includes(' ') && shown[0] !== '"' ? `"${shown}"` : shown;
  };
  const tracked = rowsOf(status).map((row) => {
    const { path, staged, unstaged, submodule, conflict } = row;
    if (conflict) return `${conflictKind(conflict.stages).code} ${show(path)}`;
    const isOnlyDirty = submodule && !isPorcelain && !hasNewCommits(unstaged);
    const second = isOnlyDirty ? (submodule.hasChanges ? 'm' : '?') : (unstaged?.status ?? ' ');
    const code = (staged?.status ?? ' ') + second;
    const from = moveOf(row)?.before.path;
    if (from === undefined) return `${code} ${show(path)}`;
    return `${code} ${style.isNulTerminated ? `${path}\0${from}` : `${show(from)} -> ${show(path)}`}`;
  });
  return tracked.concat(
    status.untracked.map((path) => `?? ${show(path)}`),
    status.ignored.map((path) => `!! ${show(path)}`),
  );
}

export function version2BranchRecords({ name, id, upstream }: BranchSummary): ByteString[] {
  return [
    `# branch.oid ${id ?? '(initial)'}`,
    `# branch.head ${name ?? '(detached)'}`,
    ...(upstream ? [`# branch.upstream ${upstream.name}`] : []),
    ...(upstream?.counts
      ? [`# branch.ab +${upstream.counts.ahead} -${upstream.counts.behind}`]
      : []),
  ];
}

function submoduleField({ submodule, unstaged }: Row, modes: number[]): string {
  if (!modes.includes(Mode.submodule)) return 'N...';
  const flags = [
    submodule && hasNewCommits(unstaged),
    submodule?.hasChanges,
    submodule?.hasUntracked,
  ];
  return `S${flags.map((isSet, at) => (isSet ? 'CMU'[at] : '.')).join('')}`;
}

function version2Change(row: Row, change: FileChange, style: RecordStyle): ByteString {
  const { path, staged, unstaged } = row;
  const inIndex = staged?.after ?? change.before;
  const inHead = staged?.before ?? inIndex;
  const modes = [inHead.mode, inIndex.mode, (unstaged?.after ?? inIndex).mode];
  const code = (staged?.status ?? '.') + (unstaged?.status ?? '.');
  const fields = [
    code,
    submoduleField(row, modes),
    ...modes.map(formatMode),
    inHead.id,
    inIndex.id,
  ].join(' ');
  const move = moveOf(row);
  if (!move) return `1 ${fields} ${style.show(path)}`;
  const paths = [path, move.before.path].map(style.show).join(style.isNulTerminated ? '\0' : '\t');
  return `2 ${fields} ${move.status}${move.similarity} ${paths}`;
}

export function version2Records(
  status: Status,
  style: RecordStyle,
  nullId: ObjectId,
): ByteString[] {
  const changes = rowsOf(status).flatMap((row) => {
    const change = row.staged ?? row.unstaged;
    return change ? version2Change(row, change, style) : [];
  });
  const conflicts = status.conflicts.map(({ path, stages, mode }) => {
    const modes = [...stages.map((stage) => stage?.mode ?? Mode.absent), mode];
    const ids = stages.map((stage) => stage?.id ?? nullId);
    const kind = [conflictKind(stages).code, submoduleField({ path }, modes)];
    return ['u', ...kind, ...modes.map(formatMode), ...ids, style.show(path)].join(' ');
  });
  return changes.concat(
    conflicts,
    status.untracked.map((path) => `? ${style.show(path)}`),
    status.ignored.map((path) => `! ${style.show(path)}`),
  );
}
