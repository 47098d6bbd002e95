import type { ByteString } from '../../format/bytes';
import { flag, UsageError, type OptionValues } from '../../format/options';
import { bestHalving } from '../../history/bisect/choice';
import { Suspects } from '../../history/bisect/suspects';
import { parsePrettyFormat } from '../../history/pretty/format';
import { markOf } from '../../history/pretty/lookups';
import { CommitPrinter } from '../../history/pretty/printer';
import { tipsOf, walkOptionsOf } from '../../history/revisions/revision-arguments';
import { listTips } from '../../history/walking/no-walk';
import { walkReflogs } from '../../history/walking/reflog-walk';
import type { WalkedCommit, WalkOptions, WalkTip } from '../../history/walking/walk';
import { readBisect } from '../../operations/bisect/state';
import type { Repository } from '../../store/repository';
import { defineCommand } from '../command';
import {
  readSelection,
  reflogWalkOptions,
  selectCommits,
  selectionOptions,
} from '../log/commit-selection';
import { prettyOptions, printOptionsOf } from '../log/pretty-options';

const options = {
  ...selectionOptions,
  ...prettyOptions,
  ...reflogWalkOptions,
  count: flag('--count', 'print only how many commits there are'),
  bisect: flag('--bisect', 'print only the commit that best halves the range'),
  quiet: flag('--quiet', 'print nothing'),
  timestamp: flag('--timestamp', "start each line with the commit's date"),
  header: flag('--header', 'print each commit raw, ending in NUL'),
  commitHeader: flag('--[no-]commit-header', "print a 'commit' line before each --format"),
};

type Values = OptionValues<typeof options>;

function entryFormatter(
  repository: Repository,
  values: Values,
): (commit: WalkedCommit) => ByteString {
  const format = parsePrettyFormat(repository.config, values.pretty ?? 'raw');
  const printer = new CommitPrinter(repository, format, printOptionsOf({ tabWidth: 0, ...values }));
  const { lookups } = printer;
  const isPretty = values.pretty !== undefined;
  const label = isPretty && format.layout !== 'oneline' ? 'commit ' : '';
  const headline = (commit: WalkedCommit) => {
    const { id, parents } = commit;
    const date = values.timestamp ? `${lookups.commit(id).committer.time ?? 0} ` : '';
    const mark = markOf(commit, values.leftRight);
    const rest = values.showParents && parents.length > 0 ? ` ${parents.join(' ')}` : '';
    return date + label + mark + (values.abbrevCommit ? lookups.abbreviate(id) : id) + rest;
  };
  if (format.layout === 'oneline')
    return (commit) => `${headline(commit)} ${printer.content(commit)}\n`;
  if (!isPretty && !values.header) return (commit) => `${headline(commit)}\n`;
  const hasHeadline = values.commitHeader !== false || format.layout !== 'template';
  return (commit) => {
    const content = printer.content(commit);
    return (
      (hasHeadline ? `${headline(commit)}\n` : '') + (content && content + (isPretty ? '\n' : '\0'))
    );
  };
}

function formatCount(commits: Iterable<WalkedCommit>, { leftRight, cherry }: Values): ByteString {
  const counts = { left: 0, right: 0, same: 0 };
  for (const { side, hasTwin } of commits) counts[hasTwin ? 'same' : side]++;
  const sides = leftRight ? [counts.left, counts.right] : [counts.left + counts.right];
  return [...sides, ...(cherry === 'mark' ? [counts.same] : [])].join('\t');
}

/** The marks of a bisect in progress join the range. */
function midpointOf(repository: Repository, tips: WalkTip[], walk: WalkOptions) {
  const { bad, good = [] } = readBisect(repository) ?? {};
  const marks = [...(bad ? [{ id: bad }] : []), ...good.map((id) => ({ id, exclude: true }))];
  const id = bestHalving(new Suspects(repository, [...tips, ...marks], walk));
  return listTips(repository, id ? [{ id }] : [], {}, 'unsorted');
}

export default defineCommand({
  summary: 'List commits, newest first',
  usage: ['[<options>] <revisions> [[--] <path>...]'],
  options,
  run(context, line) {
    const { repository, stdout } = context;
    const values = line.options;
    const { revisions, paths, hasRevisions } = readSelection(context, line);
    if (!hasRevisions && !values.bisect)
      throw new UsageError('Name a revision, such as HEAD or --all.');
    const walk = {
      ...walkOptionsOf(repository, values, paths),
      rewriteParents: values.showParents,
    };
    const tips = tipsOf(repository, revisions);
    const commits = values.bisect
      ? midpointOf(repository, tips, walk)
      : values.walkReflogs
        ? walkReflogs(repository, revisions, walk)
        : selectCommits(repository, tips, walk, values);
    if (values.count) return stdout.line(formatCount(commits, values));
    const formatEntry = entryFormatter(repository, values);
    for (const commit of commits) if (!values.quiet) stdout.write(formatEntry(commit));
  },
});
