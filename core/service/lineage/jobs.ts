import { toByteString, toDisplayText } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { PlaitError } from '../../format/errors';
import { findEquivalents } from '../../history/cherry';
import { Lookups } from '../../history/pretty/lookups';
import { resolveCommit } from '../../history/revisions/revision';
import { parseRevisionArguments } from '../../history/revisions/revision-arguments';
import { Shortlog } from '../../history/shortlog';
import { commitTableOf } from '../../history/table/commit-table';
import { commitsOnlyIn, walkCommits } from '../../history/walking/walk';
import type { Repository } from '../../store/repository';
import type { Changelog, lineageJobs } from '../contract/lineage';
import type { Handlers } from '../handler';

/** So that a subject reads as it was written, wherever the list is pasted. Code spans stay. */
function escapeMarkdown(text: string): string {
  return text
    .replace(/(?<!`)`[^`]+`(?!`)|[\\`*_[\]<>&~]/g, (it) => (it.length > 1 ? it : `\\${it}`))
    .replace(/^[#+-]|(?<=^\d+)[.)]/, '\\$&');
}

function commitsOf(repository: Repository, args: string[], throwIfCancelled: () => void) {
  const parsed = parseRevisionArguments(repository, args.map(toByteString));
  const [unknown] = parsed.unknownOptions;
  if (unknown) {
    throw new PlaitError('unsupported-option', `A range has no option ${toDisplayText(unknown)}.`);
  }
  const tips = parsed.hasRevisions ? parsed.tips : [{ id: resolveCommit(repository, 'HEAD') }];
  return walkCommits(repository, tips, { ...parsed.options, throwIfCancelled });
}

export const handlers: Handlers<keyof typeof lineageJobs> = {
  'lineage.equivalents'({ left, right }, { repository, cacheFolder, throwIfCancelled }) {
    commitTableOf(repository, cacheFolder);
    const options = { maxParents: 1, throwIfCancelled };
    const onlyLeft = commitsOnlyIn(repository, left, [right], options);
    const onlyRight = commitsOnlyIn(repository, right, [left], options);
    return Object.fromEntries(findEquivalents(repository, onlyLeft, onlyRight, options));
  },

  'lineage.changelog'({ args, withMerges }, { repository, cacheFolder, throwIfCancelled }) {
    commitTableOf(repository, cacheFolder);
    const lookups = new Lookups(repository, {});
    const shortlog = new Shortlog();
    const contributors = new Map<string, Changelog['contributors'][number]>();
    const lines: string[] = [];
    const range = withMerges ? args : ['--no-merges', ...args];
    for (const { id } of commitsOf(repository, range, throwIfCancelled)) {
      const { author, message } = lookups.commit(id);
      const { name, email } = lookups.identify(author);
      const { subject } = splitMessage(message);
      shortlog.add(name, subject);
      lines.push(`- ${escapeMarkdown(subject)} (${lookups.abbreviate(id)})\n`);
      const known = contributors.get(name) ?? {
        name: toDisplayText(name),
        email: toDisplayText(email),
        commitCount: 0,
      };
      contributors.set(name, known);
      known.commitCount++;
    }
    return {
      commitCount: lines.length,
      contributors: [...contributors.values()].sort(
        (a, b) => b.commitCount - a.commitCount || a.name.localeCompare(b.name),
      ),
      byAuthor: toDisplayText(shortlog.format()),
      list: toDisplayText(lines.reverse().join('')),
    };
  },
};
