import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import {
  constant,
  counter,
  either,
  flag,
  shorthand,
  text,
  type OptionValues,
} from '../../format/options';
import { expandBranchShorthand, refsNamedBy } from '../../history/revisions/revision-refs';
import { createBranch, deleteBranch, noSuchBranch, renameBranch } from '../../operations/branches';
import { requireUpstreamFor, setUpstream, unsetUpstream } from '../../operations/tracking';
import { abbreviator } from '../../store/objects/abbreviation';
import { plainRefName } from '../../store/refs/ref-names';
import { listBranches } from '../branches/branch-listing';
import { forEachName } from '../branches/each-name';
import { asksForList, listingOptions, withImpliedHead } from '../branches/ref-listing';
import { reportNewUpstream } from '../branches/reports';
import { trackOption } from '../branches/switching';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { writing } from '../writing';

const options = {
  ...listingOptions,
  scope: either(
    constant('-r, --remotes', 'list or delete remote branches', 'remote'),
    constant('-a, --all', 'list both kinds', 'all'),
  ),
  verbose: counter('-v, --verbose', 'list with commits; twice, with upstreams'),
  showCurrent: flag('--show-current', 'print the current branch'),
  delete: flag('-d, --delete', 'delete branches that are merged'),
  forceDelete: shorthand('-D', ['--delete', '--force']),
  move: flag('-m, --move', 'rename a branch'),
  forceMove: shorthand('-M', ['--move', '--force']),
  force: flag('-f, --force', 'even if it exists, or is not merged'),
  track: trackOption,
  upstream: text('-u, --set-upstream-to <upstream>', 'follow this branch'),
  unsetUpstream: flag('--unset-upstream', 'follow none'),
  quiet: flag('-q, --quiet', 'print nothing'),
};

type Values = OptionValues<typeof options>;

/** The branch named, or else the current one. */
function branchName({ repository }: Context, operand = 'HEAD'): ByteString {
  const name = expandBranchShorthand(repository, operand);
  const current = repository.refs.currentBranch();
  if (name !== 'HEAD') return name;
  if (current !== null) return plainRefName(current);
  throw new PlaitError('not-found', 'HEAD is on no branch. Name one.');
}

function remove(context: Context, names: ByteString[], { scope, force, quiet }: Values) {
  const { repository } = context;
  expectOperands(names, 1, Infinity);
  const [folder, noun] =
    scope === 'remote' ? ['remotes', 'remote-tracking branch'] : ['heads', 'branch'];
  return writing(context, `Delete ${noun} ${toDisplayText(names.join(', '))}`, () =>
    forEachName(context, names, (typed) => {
      const name = expandBranchShorthand(repository, typed);
      const was = deleteBranch(repository, `refs/${folder}/${name}`, { force });
      const shown = typeof was === 'string' ? abbreviator(repository)(was) : was.target;
      if (!quiet) context.stdout.line(`Deleted ${noun} ${name} (was ${shown}).`);
    }),
  );
}

function rename(context: Context, operands: ByteString[], { force }: Values) {
  expectOperands(operands, 1, 2);
  const [from, to] = [branchName(context, operands.at(-2)), operands[operands.length - 1]];
  return writing(context, toDisplayText(`Rename branch ${from} to ${to}`), () =>
    renameBranch(context.repository, from, to, { force }),
  );
}

function follow(context: Context, operands: ByteString[], values: Values) {
  const { repository } = context;
  expectOperands(operands, 0, 1);
  const name = branchName(context, operands.at(0));
  return writing(context, `Change the upstream of ${toDisplayText(name)}`, () => {
    if (values.upstream === undefined) return unsetUpstream(repository, name);
    if (!repository.refs.exists(`refs/heads/${name}`)) throw noSuchBranch(name);
    const upstream = requireUpstreamFor(
      repository,
      refsNamedBy(repository, values.upstream).at(0) ?? null,
    );
    if (!setUpstream(repository, name, upstream)) context.warn('A branch cannot follow itself.');
    else if (!values.quiet) reportNewUpstream(context, name, upstream);
  });
}

function create(context: Context, operands: ByteString[], { force, track, quiet, scope }: Values) {
  const { repository } = context;
  expectOperands(operands, 1, 2);
  if (scope)
    throw new PlaitError('bad-argument', '-a and -r take no name. Add --list for a pattern.');
  const [name, start = plainRefName(repository.refs.currentBranch() ?? 'HEAD')] = operands;
  return writing(context, `Create branch ${toDisplayText(name)}`, () => {
    const { upstream } = createBranch(repository, { name, start, force, track });
    if (!quiet) reportNewUpstream(context, name, upstream);
  });
}

export default withImpliedHead(
  defineCommand({
    summary: 'List, make, rename or delete branches',
    usage: [
      '[-r | -a] [-v] [<filters>] [--list <pattern>...]',
      '[-f] [--track | --no-track] <name> [<start>]',
      '(-m | -M) [<old>] <new>',
      '(-d | -D) [-r] <name>...',
      '(-u <upstream> | --unset-upstream) [<name>]',
    ],
    options,
    run(context, { options: values, operands }) {
      if (values.delete) return remove(context, operands, values);
      if (values.move) return rename(context, operands, values);
      if (values.upstream !== undefined || values.unsetUpstream)
        return follow(context, operands, values);
      if (values.showCurrent) {
        const branch = context.repository.refs.currentBranch();
        return context.stdout.write(branch === null ? '' : `${plainRefName(branch)}\n`);
      }
      const isListing = operands.length === 0 || asksForList(values);
      return isListing
        ? listBranches(context, values, operands)
        : create(context, operands, values);
    },
  }),
);
