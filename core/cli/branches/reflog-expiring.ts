import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { flag, text, UsageError } from '../../format/options';
import { loggedRefNamedBy } from '../../history/revisions/revision-refs';
import { parseExpiry } from '../../operations/maintenance/expiry';
import { expireReflogs, type ReflogExpiry } from '../../operations/maintenance/reflog-expiry';
import { allReflogNames } from '../../operations/maintenance/roots';
import { defineCommand } from '../command';
import { writing } from '../writing';

const stash = 'refs/stash';

/** No step of undo, as the journal would keep what is meant to go. But the stash's log is saved work. */
export const expire = defineCommand({
  summary: 'Delete old entries',
  usage: ['[<options>] (--all [--single-worktree] | <ref>...)'],
  options: {
    expire: text('--expire <time>', 'entries older than this'),
    unreachable: text('--expire-unreachable <time>', 'the same, for what the ref has left behind'),
    all: flag('--all', 'every log'),
    singleWorktree: flag('--single-worktree', "with --all, not other worktrees' own"),
    staleFix: flag('--stale-fix', 'also entries whose history is incomplete'),
    rewrite: flag('--rewrite', 'make each entry start where the one before it ends'),
    updateRef: flag('--updateref', 'point the ref at the newest entry left'),
    dryRun: flag('-n, --dry-run', 'delete nothing'),
    verbose: flag('--verbose', 'say what becomes of each entry'),
  },
  errorStatus: { 'not-found': 255 },
  async run(context, { options, operands }) {
    const { repository, stdout } = context;
    if (!options.all && operands.length === 0) throw new UsageError('Name a ref, or give --all.');
    const named = operands.map((operand) => {
      const name = loggedRefNamedBy(repository, operand);
      if (name === null) throw new PlaitError('not-found', `${toDisplayText(operand)} has no log.`);
      return name;
    });
    const all = () =>
      options.singleWorktree ? repository.refs.reflogNames() : allReflogNames(repository);
    const limit = (time?: string) => (time === undefined ? time : parseExpiry(repository, time));
    const verdict = options.dryRun ? 'would prune' : 'prune';
    const expiry: ReflogExpiry = {
      ...options,
      expire: limit(options.expire),
      expireUnreachable: limit(options.unreachable),
      onEntry: ({ message }, isExpired) => {
        if (options.verbose) stdout.line(`${isExpired ? verdict : 'keep'} ${message}`);
      },
    };
    for (const name of [...(options.all ? all() : []), ...named]) {
      const work = () => expireReflogs(repository, [name], expiry);
      if (name !== stash || options.dryRun) work();
      else if (await writing(context, 'Expire stashes', work))
        context.report('warning', 'Stashes have expired too. Undo in Plait brings them back.');
    }
  },
});
