import { toByteString, type ByteString } from '../../format/bytes';
import { displayWidth } from '../../format/display-width';
import { operationsInProgress } from '../../operations/state';
import { plainRefName } from '../../store/ref-names';
import type { Ref } from '../../store/ref-store';
import type { Repository } from '../../store/repository';
import { listWorktrees } from '../../store/worktrees';
import type { Context } from '../context';
import { compileRecordFormat } from '../record-format';
import { describeDetachedHead } from '../status/branch';
import { refFields, refFilter, sortRefs, trackingOf, type ListingValues } from './ref-listing';

interface BranchListing extends ListingValues {
  scope?: 'remote' | 'all';
  verbose?: number;
}

function detachedLabel(repository: Repository, { id }: Ref): ByteString {
  const operation = operationsInProgress(repository).at(0);
  if (operation?.kind === 'rebase' && operation.branch)
    return `(no branch, rebasing ${plainRefName(operation.branch)})`;
  if (operation?.kind === 'bisect') return `(no branch, bisect started on ${operation.start})`;
  const description = describeDetachedHead(repository, id);
  return description.startsWith('HEAD') ? `(${description})` : '(no branch)';
}

function trackingNote(repository: Repository, ref: Ref, namesUpstream: boolean): ByteString {
  const tracking = trackingOf(repository, ref);
  const parts = [namesUpstream && tracking?.name, tracking?.distance].filter(Boolean);
  return parts.length > 0 ? `[${parts.join(': ')}] ` : '';
}

function selectBranches(
  repository: Repository,
  values: BranchListing,
  patterns: ByteString[],
): Ref[] {
  const { refs } = repository;
  const { scope } = values;
  const found = [
    ...(scope === 'remote' ? [] : refs.list('refs/heads/')),
    ...(scope ? refs.list('refs/remotes/') : []),
  ];
  const detached = scope !== 'remote' && refs.currentBranch() === null && refs.resolve('HEAD');
  const sorted = sortRefs(repository, found, values, 'branch.sort');
  return [...(detached ? [{ name: 'HEAD', id: detached }] : []), ...sorted].filter(
    refFilter(repository, values, patterns),
  );
}

export function listBranches(
  { repository, stdout }: Context,
  values: BranchListing,
  patterns: ByteString[],
) {
  const { scope, verbose = 0, format } = values;
  const branches = selectBranches(repository, values, patterns);
  const fields = refFields(repository);
  const labelOf = (ref: Ref) => {
    if (ref.name === 'HEAD') return detachedLabel(repository, ref);
    return ref.name.replace(scope === 'all' ? /^refs\/(heads\/)?/ : /^refs\/\w+\//, '');
  };
  if (format !== undefined) {
    const named = (field: string) => (ref: Ref) =>
      ref.name === 'HEAD' ? labelOf(ref) : fields[field](ref);
    const print = compileRecordFormat(format, {
      ...fields,
      refname: named('refname'),
      'refname:short': named('refname:short'),
    });
    for (const ref of branches) stdout.line(print(ref));
    return;
  }
  const others = listWorktrees(repository).filter(({ isCurrent }) => !isCurrent);
  const width = branches.reduce((widest, ref) => Math.max(widest, displayWidth(labelOf(ref))), 0);
  for (const ref of branches) {
    const isCurrent = fields.HEAD(ref) === '*';
    const elsewhere = !isCurrent && others.find(({ head }) => head.branch === ref.name);
    const label = labelOf(ref);
    const start = `${isCurrent ? '*' : elsewhere ? '+' : ' '} ${label}${' '.repeat(verbose ? width - displayWidth(label) : 0)}`;
    if (ref.target) stdout.line(`${start} -> ${plainRefName(ref.target)}`);
    else if (!verbose) stdout.line(start);
    else {
      const place = elsewhere && verbose > 1 ? `(${toByteString(elsewhere.path)}) ` : '';
      const note = place + trackingNote(repository, ref, verbose > 1);
      stdout.line(`${start} ${fields['objectname:short'](ref)} ${note}${fields.subject(ref)}`);
    }
  }
}
