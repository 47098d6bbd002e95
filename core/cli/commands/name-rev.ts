import type { ByteString } from '../../format/bytes';
import { PlaitError, toFailure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { flag, list, UsageError } from '../../format/options';
import { RelativeNames } from '../../history/naming/relative-names';
import { isBadRevision, resolveRevision } from '../../history/revisions/revision';
import { abbreviator } from '../../store/objects/abbreviation';
import { defineCommand } from '../command';
import type { Context } from '../context';

/** Those that name nothing are passed over, with a warning. */
function resolveEach({ repository, warn }: Context, names: ByteString[]) {
  return names.flatMap((typed) => {
    try {
      return { typed, id: resolveRevision(repository, typed, { warn }) };
    } catch (error) {
      if (!isBadRevision(error)) throw error;
      warn(toFailure(error).message);
      return [];
    }
  });
}

function annotateInput({ repository, stdin, stdout }: Context, names: RelativeNames, bare = false) {
  const fullId = new RegExp(`[0-9a-f]{${repository.hash.hexLength}}(?![0-9a-f])`, 'g');
  const annotate = (id: ObjectId) => {
    const name = names.nameOf(id);
    return name === null ? id : bare ? name : `${id} (${name})`;
  };
  for (const line of stdin.lines()) stdout.line(line.replace(fullId, annotate));
}

export default defineCommand({
  summary: 'Name commits by the way to them from a ref',
  usage: ['[<options>] (<commit>... | --all | --annotate-stdin)'],
  options: {
    tagsOnly: flag('--tags', 'use only tags'),
    refs: list('--[no-]refs <pattern>', 'use only the refs that match'),
    exclude: list('--[no-]exclude <pattern>', 'use no ref that matches'),
    all: flag('--all', 'name every commit that a ref reaches'),
    annotate: flag('--annotate-stdin, --stdin', 'name each full id on standard input'),
    nameOnly: flag('--name-only', 'print the names alone'),
    allowUndefined: flag('--[no-]undefined', "print 'undefined' where there is no name"),
    always: flag('--always', 'with --no-undefined, print a short id there instead of failing'),
  },
  run(context, { options, operands }) {
    const { repository, stdout } = context;
    const { all, annotate, nameOnly, allowUndefined = true } = options;
    if (+!!all + +!!annotate + +(operands.length > 0) > 1) {
      throw new UsageError('Give commits, --all or --annotate-stdin, but only one of these.');
    }
    const named = resolveEach(context, operands);
    const commits = named.flatMap(({ id }) =>
      repository.objects.info(id)?.type === 'commit' ? id : [],
    );
    const naming = { ...options, shortNames: options.tagsOnly && nameOnly };
    const names = new RelativeNames(repository, naming, all || annotate ? undefined : commits);
    if (annotate) return annotateInput(context, names, nameOnly);
    const fallback = (id: ObjectId) => {
      if (allowUndefined) return 'undefined';
      if (options.always) return abbreviator(repository)(id);
      throw new PlaitError('not-found', `No ref leads to ${id}. --always prints its id instead.`);
    };
    for (const { typed, id } of all ? names.commits.map((id) => ({ typed: id, id })) : named) {
      stdout.line(`${nameOnly ? '' : `${typed} `}${names.nameOf(id) ?? fallback(id)}`);
    }
  },
});
