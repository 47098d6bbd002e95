import { flag, text } from '../../format/options';
import { resolveRevision } from '../../history/revisions/revision';
import { parseExpiry } from '../../operations/maintenance/expiry';
import { prune } from '../../operations/maintenance/prune';
import { defineCommand } from '../command';
import { jobOf, progressOption } from '../packs/upkeep';

export default defineCommand({
  summary: 'Delete unreachable loose objects',
  usage: ['[-n] [-v] [--expire <time>] [<head>...]'],
  options: {
    dryRun: flag('-n, --dry-run', 'only say which'),
    verbose: flag('-v, --verbose', 'say which'),
    expire: text('--expire <time>', 'only those older than this'),
    progress: progressOption,
  },
  run(context, { options, operands }) {
    const { repository, stdout } = context;
    const { dryRun, verbose, expire = 'now' } = options;
    const pruned = prune(repository, {
      ...jobOf(context, options),
      expiry: parseExpiry(repository, expire),
      heads: operands.map((name) => resolveRevision(repository, name)),
      dryRun,
    });
    for (const { id, type } of dryRun || verbose ? pruned : [])
      stdout.line(`${id} ${type ?? 'unknown'}`);
  },
});
