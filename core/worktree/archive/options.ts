import type { ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import type { ObjectId } from '../../format/hash';
import { flag, integer, text, UsageError, type Option } from '../../format/options';
import { parsePathspec } from '../../format/patterns/pathspec';
import type { Repository } from '../../store/repository';
import type { ArchiveRequest } from './archive';

/** Keeps an option's value, and lists it among the operands too. */
export function positioned<Value>(forms: Option<Value>): Option<Value> {
  return forms.map((form) => ({ ...form, inOrder: true }));
}

/** Those of `archive` that a server takes too. */
export const archiveOptions = {
  format: positioned(text('--format <format>', 'tar, tar.gz, tgz or zip')),
  prefix: positioned(text('--prefix <prefix>', 'put this before every path')),
  level: positioned(integer('-<n>', 'how hard to compress')),
  time: positioned(text('--mtime <time>', "in place of the commit's")),
  usesWorkingAttributes: positioned(
    flag('--worktree-attributes', 'read .gitattributes from the working tree'),
  ),
  verbose: positioned(flag('-v, --verbose', 'name each entry on standard error')),
  list: positioned(flag('-l, --list', 'list the formats')),
};

export function archiveRequestOf(
  repository: Repository,
  {
    options,
    operands: [name, ...paths],
  }: Pick<CommandLine<typeof archiveOptions>, 'options' | 'operands'>,
  resolve: (name: ByteString) => ObjectId,
): ArchiveRequest {
  if (name === undefined) throw new UsageError('Name the commit or tree to export.');
  const { format = 'tar', time } = options;
  return {
    ...options,
    format,
    source: resolve(name),
    time: time === undefined ? time : parseHumanDate(time, clockOf(repository.env)).time,
    folder: repository.prefix,
    pathspec: paths.length > 0 ? parsePathspec(paths, repository.prefix, repository) : undefined,
  };
}
