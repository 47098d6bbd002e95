import { diffTrees } from '../../diff/tree-diff';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { constant, either, flag, integer, list, text } from '../../format/options';
import type { OptionValues } from '../../format/options';
import { Describer } from '../../history/naming/describe';
import { RelativeNames } from '../../history/naming/relative-names';
import { resolveCommit, resolveRevision } from '../../history/revisions/revision';
import { commitTableOf } from '../../history/table/commit-table';
import { walkCommits } from '../../history/walking/walk';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import { defineCommand } from '../command';
import type { Context } from '../context';

const options = {
  all: flag('--all', 'use any ref'),
  tags: flag('--tags', 'use lightweight tags too'),
  contains: flag('--contains', 'use a tag that comes after the commit'),
  match: list('--[no-]match <pattern>', 'use only the tags that match'),
  exclude: list('--[no-]exclude <pattern>', 'use no tag that matches'),
  candidates: either(
    integer('--candidates <n>', 'choose among this many recent tags, not 10'),
    constant('--exact-match', 'accept only a tag on the commit itself', 0),
  ),
  firstParent: flag('--first-parent', 'follow only the first parent of a merge'),
  long: flag('--long', 'print the count and the id also for a tagged commit'),
  abbrev: either(
    integer('--abbrev[=<n>]', 'digits of the id; 0 prints the tag alone', -1),
    constant('--no-abbrev', 'same as --abbrev=0', 0),
  ),
  always: flag('--always', 'print a short id where there is no tag'),
  dirty: text('--dirty[=<mark>]', 'add -dirty, or this, if there are changes', '-dirty'),
  broken: text('--broken[=<mark>]', 'the same, and -broken if that cannot be told', '-broken'),
};

type Values = OptionValues<typeof options>;

/** Gives null for a commit that has no name. */
type Namer = (id: ObjectId) => ByteString | null;

function shortener(repository: Repository, { abbrev = -1 }: Values) {
  return abbrev === 0
    ? null
    : abbreviator(repository, abbrev < 0 ? undefined : Math.max(abbrev, 4));
}

function namerByEarlierTag(repository: Repository, values: Values): Namer {
  const source = values.all ? 'all' : values.tags ? 'tags' : 'annotated';
  const describer = new Describer(repository, { ...values, source });
  const abbreviate = shortener(repository, values);
  return (id) => {
    const found = describer.nearest(id);
    return found && describer.spell(id, found, abbreviate, values.long);
  };
}

function namerByLaterTag(repository: Repository, values: Values, ids: ObjectId[]): Namer {
  const folders = values.all ? ['tags', 'heads', 'remotes'] : ['tags'];
  const [refs, exclude] = [values.match, values.exclude].map((patterns) =>
    patterns?.flatMap((pattern) => folders.map((folder) => `refs/${folder}/${pattern}`)),
  );
  const naming = { refs, exclude, tagsOnly: !values.all, shortNames: !values.all };
  const names = new RelativeNames(repository, naming, ids);
  return (id) => names.nameOf(id);
}

function noName(id: ObjectId, { contains, candidates, all, tags }: Values): PlaitError {
  const ways = contains || all || tags ? '--always' : '--tags or --always';
  const place = contains ? 'contains' : candidates === 0 ? 'points at' : 'comes before';
  const kind = all ? 'ref' : tags || contains ? 'tag' : 'annotated tag';
  return new PlaitError('not-found', `No ${kind} ${place} ${id}. Try ${ways}.`);
}

/** The oldest commit behind HEAD that holds the blob, and the path that it has there. */
function firstHolding(repository: Repository, blob: ObjectId) {
  const table = commitTableOf(repository);
  const tips = [{ id: resolveCommit(repository, 'HEAD') }];
  let previous: ObjectId | null = null;
  for (const { id } of walkCommits(repository, tips, { reverse: true })) {
    const tree = table.treeOf(table.rowOf(id));
    const found = diffTrees(repository.objects, previous, tree).find((it) => it.after.id === blob);
    if (found) return { id, suffix: `:${found.after.path}` };
    previous = tree;
  }
  throw new PlaitError('not-found', `No commit behind HEAD holds the blob ${blob}.`);
}

function subjectOf({ repository, warn }: Context, name: ByteString) {
  const id = resolveRevision(repository, name, { warn });
  if (repository.objects.info(id)?.type === 'blob') return firstHolding(repository, id);
  return { id: repository.objects.peelTo(id, 'commit'), suffix: '' };
}

async function stateMark({ repository }: Context, { broken, dirty = '-dirty' }: Values) {
  const { readStatus } = await import('../../worktree/status');
  const { Worktree } = await import('../../worktree/worktree');
  const worktree = new Worktree(repository);
  try {
    const { staged, unstaged, conflicts } = readStatus(worktree, { untracked: 'no' });
    return staged.length + unstaged.length + conflicts.length > 0 ? dirty : '';
  } catch (error) {
    if (broken === undefined || !(error instanceof PlaitError)) throw error;
    return broken;
  } finally {
    worktree.close();
  }
}

export default defineCommand({
  summary: 'Name a commit after the nearest tag',
  usage: ['[<options>] [<commit>...]', '[<options>] --dirty[=<mark>]', '<blob>'],
  options,
  async run(context, { options: values, operands }) {
    const { repository, stdout } = context;
    const wantsState = (values.dirty ?? values.broken) !== undefined;
    if (values.long && values.abbrev === 0) {
      throw new PlaitError('bad-argument', '--long prints an id, which --abbrev=0 leaves out.');
    }
    if (wantsState && operands.length > 0) {
      throw new PlaitError('bad-argument', '--dirty and --broken describe HEAD. Name no commit.');
    }
    const subjects = (operands.length > 0 ? operands : ['HEAD']).map((it) =>
      subjectOf(context, it),
    );
    const ids = subjects.map(({ id }) => id);
    const nameOf = values.contains
      ? namerByLaterTag(repository, values, ids)
      : namerByEarlierTag(repository, values);
    const mark = wantsState && !values.contains ? await stateMark(context, values) : '';
    const abbreviate = shortener(repository, values.contains ? {} : values);
    for (const { id, suffix } of subjects) {
      const name = nameOf(id) ?? (values.always ? (abbreviate?.(id) ?? id) : null);
      if (name === null) throw noName(id, values);
      stdout.line(name + mark + suffix);
    }
  },
});
