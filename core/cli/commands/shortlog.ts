import { asciiLowerCase, toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { badOptionValue, flag, list, option, shorthand, UsageError } from '../../format/options';
import type { OptionUse } from '../../format/options';
import { parsePerson, type Person } from '../../format/person';
import { parseTrailers } from '../../format/trailers';
import { parsePrettyFormat } from '../../history/pretty/format';
import type { Lookups } from '../../history/pretty/lookups';
import type { Expander } from '../../history/pretty/placeholders';
import { CommitPrinter } from '../../history/pretty/printer';
import { compileTemplate } from '../../history/pretty/template';
import { resolveCommit } from '../../history/revisions/revision';
import { tipsOf, walkOptionsOf } from '../../history/revisions/revision-arguments';
import { defaultWrapping, Shortlog, type Wrapping } from '../../history/shortlog';
import { loadMailmap } from '../../store/mailmap';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { readSelection, selectCommits, selectionOptions } from '../log/commit-selection';
import { prettyOptions, printOptionsOf } from '../log/pretty-options';
import { usableRepository } from '../place';

type NameOf = (person: Person) => ByteString;
type Credit = (...commit: Parameters<Expander>) => ByteString[];

function readWrapping(use: OptionUse): Wrapping {
  const { width: usualWidth, firstIndent: usualFirst, laterIndent: usualLater } = defaultWrapping;
  const [width = usualWidth, firstIndent = usualFirst, laterIndent = usualLater] = (use.value ?? '')
    .split(',')
    .map((part) => (part === '' ? undefined : Number(part)));
  const hasRoom = width === 0 || width > Math.max(firstIndent, laterIndent);
  if (/^\d{0,6}(,\d{0,4}){0,2}$/.test(use.value ?? '') && hasRoom) {
    return { width, firstIndent, laterIndent };
  }
  throw badOptionValue(use, 'a width, and up to two indents that are less than it');
}

const options = {
  ...selectionOptions,
  maxCount: selectionOptions.maxCount.map((form) => ({
    ...form,
    spelling: '-<n>, --max-count <n>',
  })),
  pretty: prettyOptions.pretty,
  dateStyle: prettyOptions.dateStyle,
  abbrev: prettyOptions.abbrev,
  numbered: flag('-n, --numbered', 'those with the most commits first'),
  summary: flag('-s, --summary', 'counts alone'),
  email: flag('-e, --email', 'print addresses'),
  groups: list('--group <type>', 'author, committer, trailer:<key> or format:<format>'),
  committers: shorthand('-c, --committer', ['--group=committer']),
  wrap: option('-w[<width>[,<indent>[,<indent>]]]', 'wrap long lines', readWrapping),
};

function creditOf(group: ByteString, lookups: Lookups, nameOf: NameOf): Credit {
  const role = asciiLowerCase(group);
  if (role === 'author' || role === 'committer') {
    return ({ id }) => [nameOf(lookups.commit(id)[role])];
  }
  if (group.startsWith('trailer:')) {
    return ({ id }) =>
      parseTrailers(lookups.commit(id).message)
        .filter(({ key }) => key !== null && `trailer:${asciiLowerCase(key)}` === role)
        .map(({ value }) => value.replace(/\n[ \t]+/g, ' '))
        .map((value) => (/<.*>/.test(value) ? nameOf(parsePerson(value)) : value));
  }
  if (!/^format:|%/.test(group)) {
    throw new UsageError(`There is no grouping by '${toDisplayText(group)}'.`);
  }
  const expand = compileTemplate(group.replace(/^format:/, ''), lookups);
  return (commit) => [expand(commit)];
}

/** Reads what `git log` printed: the line that names a person, then the first of the message. */
function readLog({ stdin }: Context, groups: ByteString[], nameOf: NameOf, shortlog: Shortlog) {
  if (groups.length > 1 || !/^(author|committer)$/.test(groups[0])) {
    throw new UsageError('A log on standard input is grouped by author or by committer alone.');
  }
  const label = groups[0] === 'author' ? /^(Author: |author ) */ : /^(Commit: |committer ) */;
  let name: ByteString | null = null;
  let isInMessage = false;
  for (const line of stdin.lines()) {
    if (name === null) {
      if (label.test(line)) name = nameOf(parsePerson(line.replace(label, '')));
      isInMessage = false;
    } else if (line === '') isInMessage = true;
    else if (isInMessage) {
      shortlog.add(name, line);
      name = null;
    }
  }
}

export default defineCommand({
  summary: 'Summarise history by author',
  usage: ['[<options>] [<revisions>] [[--] <path>...]'],
  options,
  run(context, line) {
    const values = line.options;
    const { groups = ['author'] } = values;
    const repository = usableRepository(context);
    const mailmap = repository && loadMailmap(repository);
    const nameOf: NameOf = (person) => {
      const { name, email } = mailmap?.resolve(person) ?? person;
      return values.email ? `${name} <${email}>` : name;
    };
    const shortlog = new Shortlog();
    const selection = repository && readSelection(context, line);
    if (!repository || !selection || (!selection.hasRevisions && !context.isInputTyped)) {
      readLog(context, groups, nameOf, shortlog);
      return context.stdout.write(shortlog.format(values));
    }
    const format = parsePrettyFormat(repository.config, values.pretty ?? 'oneline');
    const printer = new CommitPrinter(repository, format, printOptionsOf(values));
    const { lookups } = printer;
    const credits = groups.map((group) => creditOf(group, lookups, nameOf));
    const tips = selection.hasRevisions
      ? tipsOf(repository, selection.revisions)
      : [{ id: resolveCommit(repository, 'HEAD') }];
    const walk = walkOptionsOf(repository, values, selection.paths);
    for (const commit of selectCommits(repository, tips, walk, values)) {
      const title =
        format.layout === 'template'
          ? printer.content(commit)
          : splitMessage(lookups.commit(commit.id).message).subject;
      for (const name of new Set(credits.flatMap((credit) => credit(commit)))) {
        shortlog.add(name, title);
      }
    }
    context.stdout.write(shortlog.format(values));
  },
});
