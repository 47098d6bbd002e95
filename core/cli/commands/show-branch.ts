import { compareBytes, type ByteString } from '../../format/bytes';
import { parseCommandLine } from '../../format/command-line';
import { splitMessage } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { constant, either, flag, integer, type OptionValues } from '../../format/options';
import { wildmatch } from '../../format/patterns/wildmatch';
import { independentCommits } from '../../history/ancestry';
import { commitRefs } from '../../history/containment';
import { octopusBases } from '../../history/merge-bases';
import { BranchTable, mostTips } from '../../history/naming/branch-table';
import { Lookups } from '../../history/pretty/lookups';
import { resolveCommit } from '../../history/revisions/revision';
import { commitTableOf } from '../../history/table/commit-table';
import { plainRefName, shortenRefName } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import { defineCommand } from '../command';
import type { Context } from '../context';

const options = {
  all: flag('-a, --all', 'local and remote branches'),
  remotes: flag('-r, --remotes', 'remote branches'),
  current: flag('--current', 'the current branch too'),
  order: either(
    constant('--topo-order', 'keep lines of history together', 'topo'),
    constant('--date-order', 'order by commit date', 'date'),
  ),
  sparse: flag('--sparse', 'show merges that only one branch has'),
  topics: flag('--topics', 'leave out what only some share with the first'),
  more: either(
    integer('--more[=<n>]', 'go this many commits past the common ancestor', 1),
    constant('--list', 'only the branches', -1),
  ),
  question: either(
    constant('--merge-base', 'print the ancestors that all share', 'bases'),
    constant('--independent', 'print those that no other contains', 'independent'),
  ),
  naming: either(
    constant('--no-name', 'do not name the commits', 'none'),
    constant('--sha1-name', 'name them by id', 'id'),
  ),
};

type Values = OptionValues<typeof options>;

function sortedNames(repository: Repository, refs: Ref[]): ByteString[] {
  const key = (name: ByteString) => name.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  return commitRefs(repository, refs)
    .map(({ name }) => shortenRefName(repository.refs, name, false))
    .sort((a, b) => compareBytes(key(a), key(b)));
}

function chosenNames(repository: Repository, values: Values, operands: ByteString[]) {
  const { refs } = repository;
  const matching = (glob: ByteString) => {
    const depth = glob.split('/').length;
    const fits = ({ name }: Ref) => wildmatch(glob, name.split('/').slice(-depth).join('/'));
    return sortedNames(repository, refs.list().filter(fits));
  };
  const names = operands.flatMap((it) => (/^[^{]*[*?[]/.test(it) ? matching(it) : it));
  const wantsLocal = values.all || (!values.remotes && operands.length <= +!!values.topics);
  if (wantsLocal) names.push(...sortedNames(repository, refs.list('refs/heads/')));
  if (values.all || values.remotes)
    names.push(...sortedNames(repository, refs.list('refs/remotes/')));
  if (values.current && refs.head().id && !names.some((name) => isHead(repository, name))) {
    names.push(plainRefName(refs.currentBranch() ?? 'HEAD'));
  }
  return [...new Set(names)];
}

function isHead({ refs }: Repository, name: ByteString): boolean {
  return name.replace(/^(refs\/)?heads\//, '') === plainRefName(refs.currentBranch() ?? 'HEAD');
}

function draw(
  { repository, stdout }: Context,
  values: Values,
  names: ByteString[],
  ids: ObjectId[],
) {
  const { more = 0, naming } = values;
  const table = commitTableOf(repository);
  const lookups = new Lookups(repository, {});
  const titleOf = (id: ObjectId) =>
    splitMessage(lookups.commit(id).message).subject.replace(/^\[PATCH\] /, '');
  const headAt = names.map((name) => isHead(repository, name)).lastIndexOf(true);
  if (ids.length > 1 || more < 0) {
    for (const [nth, id] of ids.entries()) {
      const mark = nth === headAt ? '*' : more < 0 ? ' ' : '!';
      stdout.line(`${more < 0 ? '' : ' '.repeat(nth)}${mark} [${names[nth]}] ${titleOf(id)}`);
    }
    if (more < 0) return;
    stdout.line('-'.repeat(ids.length));
  }

  const tips = ids.map((id) => table.rowOf(id));
  const branches = new BranchTable(table, tips, more);
  const ordered = branches.ordered(values.order === 'date');
  const commitNames = naming ? null : branches.names(ordered, names);
  let left = Infinity;
  for (const commit of ordered) {
    const isMerge = table.parentsOf(commit).length > 1;
    const isOn = tips.map((_, nth) => branches.isOn(commit, nth));
    if (branches.isCommon(commit)) left = Math.min(left, more);
    if (tips.length > 1) {
      if (values.topics && isOn[0] && !branches.isCommon(commit)) continue;
      const isLoneMerge = isMerge && !tips.includes(commit) && isOn.filter(Boolean).length === 1;
      if (isLoneMerge && !values.sparse) continue;
      const marks = isOn.map((on, nth) => (!on ? ' ' : isMerge ? '-' : nth === headAt ? '*' : '+'));
      stdout.write(`${marks.join('')} `);
    }
    const id = table.idOf(commit);
    const name =
      naming === 'none' ? '' : `[${commitNames?.get(commit) ?? lookups.abbreviate(id)}] `;
    stdout.line(name + titleOf(id));
    if (--left < 0) break;
  }
}

export default defineCommand({
  summary: 'Show which branches have which commits',
  usage: ['[<options>] [<revision> | <glob>]...'],
  options,
  run(context, typed) {
    const { repository, stdout, warn } = context;
    const isBare = typed.operands.length + Object.keys(typed.options).length === 0;
    const { options: values, operands } = isBare
      ? parseCommandLine(options, repository.config.getAll('showbranch.default'))
      : typed;
    const names = chosenNames(repository, values, operands);
    if (names.length === 0) return warn('There is no branch to show.');
    if (names.length > mostTips) {
      const message = `Only ${mostTips} branches can be shown at once, not ${names.length}. Name fewer.`;
      throw new PlaitError('limit-exceeded', message);
    }
    const ids = names.map((name) => resolveCommit(repository, name, warn));
    if (!values.question) return draw(context, values, names, ids);
    const found = (values.question === 'bases' ? octopusBases : independentCommits)(
      repository,
      ids,
    );
    for (const id of found) stdout.line(id);
    return found.length > 0 ? 0 : 1;
  },
});
