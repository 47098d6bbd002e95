import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { Index } from '../../format/index-file/index-state';
import { flag } from '../../format/options';
import { readIndex } from '../../store/index-file';
import { DiskView } from '../../worktree/disk-view';
import { IgnoreRules } from '../../worktree/ignore';
import { assertReachable } from '../../worktree/staging';
import { defineCommand } from '../command';
import { pathPrinter, pathsFromInput, typedPath } from '../working-tree';

export default defineCommand({
  summary: 'Tell which paths are ignored, and by which rule',
  usage: ['[<options>] <path>...', '[<options>] --stdin'],
  options: {
    quiet: flag('-q, --quiet', 'only set the exit status'),
    verbose: flag('-v, --verbose', 'show the rule that matches, even a negated one'),
    nonMatching: flag('-n, --non-matching', 'with -v, also show paths that match no rule'),
    stdin: flag('--stdin', 'read the paths from standard input'),
    nul: flag('-z', 'end input and output with NULs'),
    noIndex: flag('--no-index', 'judge tracked paths too'),
  },
  run(context, { options, operands }) {
    const { quiet, verbose, nonMatching, stdin = false, nul } = options;
    const misuse = [
      stdin === operands.length > 0 && 'Give either paths or --stdin.',
      nul && !stdin && '-z needs --stdin.',
      quiet && (verbose || operands.length > 1) && '--quiet takes one path, and no --verbose.',
      nonMatching && !verbose && '--non-matching needs --verbose.',
    ].find(Boolean);
    if (misuse) throw new PlaitError('bad-argument', misuse);
    const { repository, stdout } = context;
    const index = options.noIndex ? Index.empty : readIndex(repository);
    const rules = new IgnoreRules(repository, index);
    const disk = new DiskView(repository.requireWorkTree());
    const show = pathPrinter(context, nul);
    const ruleFor = (typed: ByteString) => {
      const spelled = typedPath(context, typed);
      const path = spelled.replace(/\/$/, '');
      assertReachable(disk, index, path);
      if (path === '' || index.has(path) || index.hasFolder(path)) return null;
      const rule = rules.ruleFor(path, path !== spelled || disk.isFolder(path));
      return rule?.isNegated && !verbose ? null : rule;
    };
    let status = 1;
    for (const typed of stdin ? pathsFromInput(context, nul) : operands) {
      const rule = ruleFor(typed);
      if (rule) status = 0;
      if (quiet || !(rule ?? nonMatching)) continue;
      const origin = [show(rule?.source ?? ''), rule?.line ?? '', rule?.text ?? ''];
      if (verbose) stdout.write(nul ? `${origin.join('\0')}\0` : `${origin.join(':')}\t`);
      stdout.write(show(typed) + (nul ? '\0' : '\n'));
    }
    return status;
  },
});
