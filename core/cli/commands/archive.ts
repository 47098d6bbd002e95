import { readFileSync, statSync } from 'node:fs';
import type { ArchiveEntry } from '../../format/archive/entry';
import { toBuffer, type ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { hashObject } from '../../format/object';
import { list, text, UsageError } from '../../format/options';
import { baseName } from '../../format/path';
import { unquotePath } from '../../format/quote';
import { Mode } from '../../format/tree';
import { resolveRevision } from '../../history/revisions/revision';
import { saveWhole } from '../../store/disk/save-whole';
import { Programs } from '../../store/programs/programs';
import { archiveBytes, archiveFormats } from '../../worktree/archive/archive';
import { archiveOptions, archiveRequestOf, positioned } from '../../worktree/archive/options';
import { defineCommand } from '../command';
import type { Context } from '../context';

const options = {
  ...archiveOptions,
  output: text('-o, --output <file>', 'write here; the name may choose the format'),
  files: positioned(list('--add-file <file>', 'add an untracked file, under the prefix before it')),
  texts: positioned(list('--add-virtual-file <path>:<content>', 'add a file with this content')),
  remote: text('--remote <repository>', 'have that repository make it'),
  command: text('--exec <command>', 'in place of git-upload-archive there'),
};

type Line = CommandLine<typeof options>;

function addedEntries(context: Context, { sequence }: Line): ArchiveEntry[] {
  const entry = (path: ByteString, content: Buffer, mode: number = Mode.file) => ({
    path,
    content,
    mode,
    id: hashObject('blob', content, context.repository.hash),
  });
  let prefix = '';
  return sequence.flatMap((item) => {
    if ('operand' in item) return [];
    const { key, value = '' } = item;
    if (key === 'prefix') prefix = value;
    if (key === 'files') {
      const file = context.resolvePath(value);
      const mode = statSync(file).mode & 0o100 ? Mode.executable : Mode.file;
      return entry(prefix + baseName(value), readFileSync(file), mode);
    }
    if (key !== 'texts') return [];
    const [plain] = value.split(':', 1);
    const named = value.startsWith('"')
      ? unquotePath(value)
      : { path: plain, rest: value.slice(plain.length) };
    if (!named?.path || named.rest[0] !== ':')
      throw new UsageError('--add-virtual-file takes <path>:<content>.');
    return entry(named.path, toBuffer(named.rest.slice(1)));
  });
}

function remoteArguments(
  { sequence, options: values, operands }: Line,
  implied?: ByteString,
): ByteString[] {
  if (values.files ?? values.texts)
    throw new UsageError('A remote archive cannot have files added.');
  const spelt = sequence.flatMap((item) => {
    if ('operand' in item) return [];
    if (item.key === 'level') return `-${item.value}`;
    return item.value === undefined ? item.name : `${item.name}=${item.value}`;
  });
  const dashes = operands.some((operand) => operand.startsWith('-')) ? ['--'] : [];
  return [...(implied ? [`--format=${implied}`] : []), ...spelt, ...dashes, ...operands];
}

function deliver(context: Context, output: ByteString | undefined, pieces: Iterable<Buffer>): void {
  if (output !== undefined) return saveWhole(context.resolvePath(output), pieces);
  for (const piece of pieces) context.stdout.write(piece);
}

export default defineCommand({
  summary: 'Export a commit or a tree as a tar or zip file',
  usage: ['[<options>] <tree> [<path>...]', '--list'],
  options,
  async run(context, line) {
    const { output, remote, command, verbose } = line.options;
    const impliedAmong = (formats: ByteString[]) =>
      formats.find((name) => output?.endsWith(`.${name}`));
    if (remote !== undefined) {
      const scope = (await import('../remotes/scope')).transportScopeOf(context);
      const { fetchArchive } = await import('../../transport/client/remote-archive');
      const args = remoteArguments(line, impliedAmong(archiveFormats(scope.programs.place.config)));
      return fetchArchive(scope, { remote, command, args }, (pieces) =>
        deliver(context, output, pieces),
      );
    }
    if (command !== undefined) throw new UsageError('--exec needs --remote.');
    const { repository } = context;
    const formats = archiveFormats(repository.config);
    if (line.options.list) return context.stdout.line(formats.join('\n'));
    const request = archiveRequestOf(repository, line, (name) => resolveRevision(repository, name));
    const scope = { repository, programs: new Programs(repository), onWarning: context.warn };
    const pieces = archiveBytes(scope, {
      ...request,
      format: line.options.format ?? impliedAmong(formats) ?? 'tar',
      extraEntries: addedEntries(context, line),
      onEntry: verbose ? (path) => context.writeError(`${path}\n`) : undefined,
    });
    deliver(context, output, pieces);
  },
});
