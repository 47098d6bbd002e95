import { formatMode } from '../../diff/change';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { isObjectType, type ObjectInfo } from '../../format/object';
import { constant, either, flag, text, UsageError, type OptionValues } from '../../format/options';
import { quotePath } from '../../format/quote';
import { objectTypeOfMode } from '../../format/tree';
import { isBadRevision, locateRevision, resolveRevision } from '../../history/revisions/revision';
import type { ResolvedRevision } from '../../history/revisions/revision';
import type { Repository } from '../../store/repository';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { compileRecordFormat, type Fields } from '../record-format';

const usualFormat = '%(objectname) %(objecttype) %(objectsize)';

const options = {
  mode: either(
    constant('-t', "print the object's type", 'type'),
    constant('-s', 'print its size', 'size'),
    constant('-e', 'exit with 0 if it exists', 'exists'),
    constant('-p', 'print its content legibly', 'print'),
  ),
  batch: text(
    '--batch[=<format>]',
    'describe and print each object named on standard input',
    usualFormat,
  ),
  batchCheck: text('--batch-check[=<format>]', 'only describe each', usualFormat),
  allObjects: flag('--batch-all-objects', 'every stored object, in place of standard input'),
  nul: either(
    constant('-z', 'names end with NUL', 'input'),
    constant('-Z', 'and so do the answers', 'both'),
  ),
  buffer: flag('--buffer, --unordered', 'accepted; neither changes anything'),
};

type Found = ResolvedRevision & ObjectInfo & { rest: ByteString };

const fields: Fields<Found> = {
  objectname: ({ id }) => id,
  objecttype: ({ type }) => type,
  objectsize: ({ size }) => String(size),
  objectmode: ({ entry }) => (entry ? formatMode(entry.mode) : ''),
  rest: ({ rest }) => rest,
};

function find(repository: Repository, name: ByteString) {
  try {
    const revision = locateRevision(repository, name);
    const info = repository.objects.info(revision.id);
    return info ? { ...revision, ...info } : 'missing';
  } catch (error) {
    if (!isBadRevision(error) && !hasErrorCode(error, 'missing-object')) throw error;
    return hasErrorCode(error, 'ambiguous-revision') ? 'ambiguous' : 'missing';
  }
}

function* storedIds({ objects }: Repository): Generator<ByteString> {
  for (let byte = 0; byte < 256; byte++)
    yield* objects.findByPrefix(byte.toString(16).padStart(2, '0'));
}

function runBatch(
  context: Context,
  values: OptionValues<typeof options>,
  format: ByteString,
): void {
  // Every object means each as it is stored.
  if (values.allObjects) context.env.GIT_NO_REPLACE_OBJECTS = '1';
  const { repository, stdin, stdout } = context;
  const describe = compileRecordFormat(format, fields);
  const terminator = values.nul === 'both' ? '\0' : '\n';
  const splitter = format.includes('%(rest)') ? /^([^ \t]*)[ \t]*(.*)$/s : /^(.*)()$/s;
  for (const line of values.allObjects
    ? storedIds(repository)
    : stdin.lines(values.nul ? '\0' : '\n')) {
    const [, name, rest] = splitter.exec(values.nul ? line : line.replace(/\r$/, '')) ?? [];
    const found = find(repository, name);
    const answer = typeof found === 'string' ? `${name} ${found}` : describe({ ...found, rest });
    stdout.write(answer + terminator);
    if (typeof found === 'string' || values.batch === undefined) continue;
    stdout.write(repository.objects.read(found.id).data);
    stdout.write(terminator);
  }
}

function writeAs({ repository, stdout, warn }: Context, [type, name]: ByteString[]): void {
  if (!isObjectType(type)) {
    throw new PlaitError(
      'bad-argument',
      `'${toDisplayText(type)}' is not blob, tree, commit or tag.`,
    );
  }
  const id = repository.objects.peelTo(resolveRevision(repository, name, { warn }), type);
  stdout.write(repository.objects.read(id).data);
}

export default defineCommand({
  summary: 'Print the content, type or size of objects',
  usage: ['(-t | -s | -e | -p | <type>) <object>', '(--batch | --batch-check) [<options>]'],
  options,
  run(context, { options: values, operands }) {
    const { mode } = values;
    const batchFormat = values.batch ?? values.batchCheck;
    if (batchFormat !== undefined ? mode : (values.allObjects ?? values.nul)) {
      throw new UsageError('Give either one object or a batch.');
    }
    expectOperands(operands, batchFormat !== undefined ? 0 : mode ? 1 : 2);
    if (batchFormat !== undefined) return runBatch(context, values, batchFormat);
    if (!mode) return writeAs(context, operands);

    const { repository, stdout, warn } = context;
    const { objects } = repository;
    const id = resolveRevision(repository, operands[0], { warn });
    const info = objects.info(id);
    if (mode === 'exists') return info ? 0 : 1;
    if (!info) throw objects.missing(id);
    if (mode !== 'print') return stdout.line(String(info[mode]));
    if (info.type !== 'tree') return stdout.write(objects.read(id).data);
    const quotesHighBytes = repository.config.getBoolean('core.quotePath');
    for (const entry of objects.readTree(id)) {
      const name = quotePath(entry.name, quotesHighBytes);
      stdout.line(`${formatMode(entry.mode)} ${objectTypeOfMode(entry.mode)} ${entry.id}\t${name}`);
    }
  },
});
