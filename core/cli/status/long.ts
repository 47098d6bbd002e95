import { isMove, type FileChange } from '../../diff/change';
import type { ByteString } from '../../format/bytes';
import { counted } from '../../format/text/plural';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import type { Status } from '../../worktree/status';
import { describeDetachedHead, summarizeBranch, type BranchSummary } from './branch';
import { readOperationState, type OperationState } from './operation-state';
import { Hint, progressLines, upstreamLines, use, type Line } from './progress';
import { conflictKind, hasNewCommits } from './short';

interface LongStyle {
  show: (path: ByteString) => ByteString;
  listsUntracked: boolean;
  stashCount: number;
}

const changeWords = {
  A: 'new file',
  C: 'copied',
  D: 'deleted',
  M: 'modified',
  R: 'renamed',
  T: 'typechange',
  U: 'unmerged',
};

function section(title: string, hints: (Hint | false)[], items: ByteString[]): Line[] {
  if (items.length === 0) return [];
  return [
    title,
    ...hints.filter((hint) => hint !== false),
    ...items.map((item) => `\t${item}`),
    '',
  ];
}

function changeItem(change: FileChange, { show }: LongStyle): ByteString {
  const from = isMove(change) ? `${show(change.before.path)} -> ` : '';
  return `${changeWords[change.status]}:`.padEnd(12) + from + show(change.after.path);
}

function headLine(repository: Repository, branch: BranchSummary, { rebase }: OperationState) {
  if (branch.name !== null) return `On branch ${branch.name}`;
  if (!rebase) return describeDetachedHead(repository, branch.id);
  const onto = abbreviator(repository)(rebase.onto ?? '');
  return `${rebase.steps ? 'interactive ' : ''}rebase in progress; onto ${onto}`;
}

function conflictSection(
  { conflicts }: Status,
  unstage: Hint | false,
  { show }: LongStyle,
): Line[] {
  const codes = new Set(conflicts.map(({ stages }) => conflictKind(stages).code));
  const isMixed = codes.has('UD') || codes.has('DU') || (codes.has('DD') && codes.size > 1);
  const resolve = isMixed
    ? use('add/rm <file>...', 'as appropriate to mark resolution')
    : use(`${codes.has('DD') ? 'rm' : 'add'} <file>...`, 'to mark resolution');
  const items = conflicts.map(
    ({ path, stages }) => `${conflictKind(stages).words}:`.padEnd(17) + show(path),
  );
  return section('Unmerged paths:', [unstage, resolve], items);
}

function unstagedSection({ unstaged, submodules }: Status, style: LongStyle): Line[] {
  const items = unstaged.map((change) => {
    const state = submodules.get(change.after.path);
    const notes = state && [
      hasNewCommits(change) && 'new commits',
      state.hasChanges && 'modified content',
      state.hasUntracked && 'untracked content',
    ];
    return changeItem(change, style) + (notes ? ` (${notes.filter(Boolean).join(', ')})` : '');
  });
  const hasDeletions = unstaged.some(({ status }) => status === 'D');
  const hints = [
    use(`${hasDeletions ? 'add/rm' : 'add'} <file>...`, 'to update what will be committed'),
    use('restore <file>...', 'to discard changes in working directory'),
    [...submodules.values()].some((state) => state.hasChanges || state.hasUntracked) &&
      new Hint('commit or discard the untracked or modified content in submodules'),
  ];
  return section('Changes not staged for commit:', hints, items);
}

/** Why there is nothing to commit, and the hint that goes with it. */
function conclusion(status: Status, isUnborn: boolean, style: LongStyle): [string, string?] {
  if (status.unstaged.length + status.conflicts.length > 0) {
    return ['no changes added to commit', 'use "git add" and/or "git commit -a"'];
  }
  if (status.untracked.length > 0) {
    return ['nothing added to commit but untracked files present', 'use "git add" to track'];
  }
  if (isUnborn) return ['nothing to commit', 'create/copy files and use "git add" to track'];
  if (!style.listsUntracked) return ['nothing to commit', 'use -u to show untracked files'];
  return ['nothing to commit, working tree clean'];
}

export function longStatusLines(
  repository: Repository,
  status: Status,
  style: LongStyle,
): ByteString[] {
  const showsHints = repository.config.getBoolean('advice.statusHints') ?? true;
  const branch = summarizeBranch(repository);
  const state = readOperationState(repository);
  const isUnborn = branch.id === null;
  const isJoining = state.isMerging || (state.pick?.kind === 'cherry-pick' && !!state.pick.commit);
  const unstage =
    !isJoining && use(`${isUnborn ? 'rm --cached' : 'restore --staged'} <file>...`, 'to unstage');
  const include = (command: string) => [
    use(`${command} <file>...`, 'to include in what will be committed'),
  ];
  const sentence = (text: string, hint?: string) =>
    hint && showsHints ? `${text} (${hint})` : text;
  const isCommittable =
    status.staged.length > 0 || (state.isMerging && status.conflicts.length === 0);
  const { stashCount } = style;
  const lines = [
    [headLine(repository, branch, state)],
    upstreamLines(branch),
    progressLines(repository, state, status),
    isUnborn ? ['', 'No commits yet', ''] : [],
    section(
      'Changes to be committed:',
      [unstage],
      status.staged.map((it) => changeItem(it, style)),
    ),
    conflictSection(status, unstage, style),
    unstagedSection(status, style),
    section('Untracked files:', include('add'), status.untracked.map(style.show)),
    section('Ignored files:', include('add -f'), status.ignored.map(style.show)),
    isCommittable && !style.listsUntracked
      ? [sentence('Untracked files not listed', 'use -u option to show untracked files')]
      : [],
    isCommittable ? [] : [sentence(...conclusion(status, isUnborn, style))],
    stashCount > 0 ? [`Your stash currently has ${counted(stashCount, 'entry', 'entries')}`] : [],
  ].flat();
  return lines.flatMap((line) =>
    line instanceof Hint ? (showsHints ? `  (${line.text})` : []) : line,
  );
}
