import { toByteString, type ByteString } from '../../format/bytes';
import { displayWidth } from '../../format/text/display-width';
import { compileRefFormat } from '../../history/ref-query/ref-format';
import { operationsInProgress } from '../../operations/in-progress';
import { plainRefName } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import { listWorktrees } from '../../store/worktrees';
import type { Context } from '../context';
import { describeDetachedHead } from '../status/branch';
import { hasColour, listRefs, printRefs, type ListingValues } from './ref-listing';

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

function selectBranches(context: Context, values: BranchListing, patterns: ByteString[]) {
  const { refs } = context.repository;
  const { scope } = values;
  const detached = scope !== 'remote' && refs.currentBranch() === null && refs.resolve('HEAD');
  const found = [
    ...(detached ? [{ name: 'HEAD', id: detached }] : []),
    ...(scope === 'remote' ? [] : refs.list('refs/heads/')),
    ...(scope ? refs.list('refs/remotes/') : []),
  ];
  const listed = listRefs(context, found, { ...values, patterns }, 'branch.sort');
  listed.refs.sort((a, b) => +(b.name === 'HEAD') - +(a.name === 'HEAD'));
  return listed;
}

export function listBranches(context: Context, values: BranchListing, patterns: ByteString[]) {
  const { repository, stdout } = context;
  const { scope, verbose = 0, format } = values;
  const { listing, refs: branches } = selectBranches(context, values, patterns);
  const labelOf = (ref: Ref) => {
    if (ref.name === 'HEAD') return detachedLabel(repository, ref);
    return ref.name.replace(scope === 'all' ? /^refs\/(heads\/)?/ : /^refs\/\w+\//, '');
  };
  if (format !== undefined) {
    const atomFor = (spelling: ByteString) => {
      const { text } = listing.atom(spelling);
      const isName = /^refname\b/.test(spelling);
      return { text: (ref: Ref) => (isName && ref.name === 'HEAD' ? labelOf(ref) : text(ref)) };
    };
    const print = compileRefFormat(format, atomFor, { hasColour: hasColour(context, values) });
    return printRefs(context, branches, print, values);
  }
  const [head, shortId, subject, upstream, track] = [
    'HEAD',
    'objectname:short',
    'subject',
    'upstream:short',
    'upstream:track,nobracket',
  ].map((spelling) => listing.atom(spelling).text);
  const others = listWorktrees(repository).filter(({ isCurrent }) => !isCurrent);
  const width = branches.reduce((widest, ref) => Math.max(widest, displayWidth(labelOf(ref))), 0);
  for (const ref of branches) {
    const isCurrent = head(ref) === '*';
    const elsewhere = !isCurrent && others.find((other) => other.head.branch === ref.name);
    const label = labelOf(ref);
    const start = `${isCurrent ? '*' : elsewhere ? '+' : ' '} ${label}${' '.repeat(verbose ? width - displayWidth(label) : 0)}`;
    if (ref.target) stdout.line(`${start} -> ${plainRefName(ref.target)}`);
    else if (!verbose) stdout.line(start);
    else {
      const place = elsewhere && verbose > 1 ? `(${toByteString(elsewhere.path)}) ` : '';
      const tracking = [verbose > 1 && upstream(ref), track(ref)].filter(Boolean).join(': ');
      const note = place + (tracking && `[${tracking}] `);
      stdout.line(`${start} ${shortId(ref)} ${note}${subject(ref)}`);
    }
  }
}
