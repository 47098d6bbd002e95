import { readFileSync } from 'node:fs';
import { toDisplayText, trimBytes, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { cleanupModes } from '../../format/commit-message';
import { clockOf } from '../../format/dates/clock';
import { parseHumanDate } from '../../format/dates/date-parse';
import { PlaitError } from '../../format/errors';
import { choice, flag, list, text, type OptionValues } from '../../format/options';
import { parsePerson, type Person } from '../../format/person';
import { resolveCommit } from '../../history/revisions/revision';
import { parseRevisionArguments } from '../../history/revisions/revision-arguments';
import { walkCommits } from '../../history/walking/walk';
import type { CommitOptions } from '../../operations/commit/commit';
import { everyTrackedFile, type Selection } from '../../operations/commit/contents';
import { readForReuse } from '../../operations/commit/plan';
import { cleanIdentityPart } from '../../store/identity';
import { loadMailmap } from '../../store/mailmap';
import type { Repository } from '../../store/repository';
import type { Context } from '../context';
import { signingOption } from '../signing';
import { pathspecOf } from '../working-tree';

export const commitOptions = {
  all: flag('-a, --all', 'stage changed and deleted files first'),
  include: flag('-i, --include', 'stage the paths, and commit all that is staged'),
  only: flag('-o, --only', 'commit nothing but the paths (the default with paths)'),
  paragraphs: list('-m, --message <text>', 'a paragraph of the message'),
  file: text('-F, --file <file>', 'read the message from a file, or - for input'),
  reuse: text('-C, --reuse-message <commit>', "take a commit's message and author"),
  reedit: text('-c, --reedit-message <commit>', 'the same, and edit the message'),
  fixup: text(
    '--fixup <commit>',
    'a fixup! commit; with amend: or reword: in front, an amend! one',
  ),
  squash: text('--squash <commit>', 'a squash! commit'),
  template: text('-t, --template <file>', 'start the message from a file'),
  edit: flag('-e, --[no-]edit', 'edit the message'),
  cleanup: choice('--cleanup <mode>', 'how to tidy the message', ['default', ...cleanupModes]),
  signOff: flag('-s, --[no-]signoff', 'add a Signed-off-by trailer'),
  amend: flag('--amend', 'replace the last commit'),
  author: text('--author <author>', 'Name <e-mail>, or a pattern to find an earlier author by'),
  date: text('--date <date>', "the author's date"),
  resetAuthor: flag('--reset-author', 'become the author of an amended or reused commit'),
  allowEmpty: flag('--allow-empty', 'even if nothing changes'),
  allowEmptyMessage: flag('--allow-empty-message', 'even without a message'),
  noVerify: flag('-n, --no-verify', 'skip the pre-commit and commit-msg hooks'),
  noPostRewrite: flag('--no-post-rewrite', 'skip the post-rewrite hook'),
  sign: signingOption,
  verbose: flag('-v, --[no-]verbose', 'show the diff in the editor'),
  quiet: flag('-q, --quiet', 'print no summary'),
};

type CommitValues = OptionValues<typeof commitOptions>;

function assertAtMostOne(given: Record<string, unknown>): void {
  const names = Object.keys(given).filter((name) => given[name] !== undefined);
  if (names.length > 1)
    throw new PlaitError('bad-argument', `${names[0]} does not go with ${names[1]}.`);
}

function selectionOf(
  context: Context,
  values: CommitValues,
  paths: ByteString[],
): Selection | undefined {
  const { all, include, only, amend, allowEmpty } = values;
  const rewords = values.fixup?.startsWith('reword:') || undefined;
  assertAtMostOne({ '-a': all, '-i': include, '-o': only, '--fixup=reword:': rewords });
  assertAtMostOne({ '-a': all, paths: paths[0], '--fixup=reword:': rewords });
  if (all) return everyTrackedFile;
  if (paths.length === 0 && (include || (only && !amend && !allowEmpty))) {
    throw new PlaitError('bad-argument', '-i and -o need paths.');
  }
  const pathspec = pathspecOf(context, paths);
  if (include) return { include: pathspec };
  return only || rewords || paths.length > 0 ? { only: pathspec } : undefined;
}

function findAuthor(repository: Repository, given: ByteString): Pick<Person, 'name' | 'email'> {
  if (/<.*>/.test(given)) {
    const { name, email } = parsePerson(given);
    return { name: cleanIdentityPart(name), email: cleanIdentityPart(email) };
  }
  const { tips, options } = parseRevisionArguments(repository, [
    '--all',
    '-i',
    `--author=${given}`,
  ]);
  for (const { id } of walkCommits(repository, tips, options)) {
    const { name, email } = loadMailmap(repository).resolve(readForReuse(repository, id).author);
    return { name, email };
  }
  const message = `'${toDisplayText(given)}' is not 'Name <e-mail>', and matches no earlier author.`;
  throw new PlaitError('not-found', message);
}

function givenMessage(
  context: Context,
  { paragraphs, file }: CommitValues,
): ByteString | undefined {
  if (file === undefined) return paragraphs?.map((it) => it && it.replace(/\n?$/, '\n')).join('\n');
  const data = file === '-' ? context.stdin.readAll() : readFileSync(context.resolvePath(file));
  return data.toString('latin1');
}

/** The message of a commit for `rebase --autosquash`; `rest` is what else was given. */
function autosquashMessage(repository: Repository, values: CommitValues, rest?: ByteString) {
  const [, kind, name] =
    /^(?:(amend|reword):)?(.*)$/s.exec(values.fixup ?? values.squash ?? '') ?? [];
  const { message } = readForReuse(repository, resolveCommit(repository, name));
  const { subject, body } = splitMessage(message);
  if (!kind) return `${values.fixup ? 'fixup' : 'squash'}! ${subject}\n\n${rest ?? ''}`;
  assertAtMostOne({ [`--fixup=${kind}:`]: kind, '-m': rest });
  return `amend! ${subject}\n\n${trimBytes(subject).startsWith('amend!') ? body : message}`;
}

/** `isEdited` says whether the editor is to open. */
export function commitOptionsOf(context: Context, values: CommitValues, paths: ByteString[]) {
  const { repository } = context;
  const { paragraphs, file, reuse, reedit, fixup, squash, author, date, resetAuthor } = values;
  assertAtMostOne({ '-m': paragraphs, '-F': file, '-C': reuse, '-c': reedit });
  assertAtMostOne({ '--fixup': fixup, '-F': file, '-C': reuse, '-c': reedit });
  assertAtMostOne({ '--fixup': fixup, '--squash': squash });
  assertAtMostOne({ '--author': author, '--reset-author': resetAuthor });
  const name = reuse ?? reedit;
  const reused = name === undefined ? undefined : { name, id: resolveCommit(repository, name) };
  const given = givenMessage(context, values);
  const rest = () => given ?? (reused && readForReuse(repository, reused.id).message);
  const replacesMessage = /^(amend|reword):/.test(fixup ?? '');
  const options: CommitOptions = {
    ...values,
    edit: undefined,
    selection: selectionOf(context, values, paths),
    message: (fixup ?? squash) ? autosquashMessage(repository, values, rest()) : given,
    reuse: reused,
    template: values.template && context.resolvePath(values.template),
    allowEmpty: values.allowEmpty || replacesMessage,
    author: {
      ...(author === undefined ? {} : findAuthor(repository, author)),
      ...(date === undefined ? {} : parseHumanDate(date, clockOf(repository.env))),
    },
  };
  const isEdited = values.edit ?? (replacesMessage || (given ?? reuse ?? fixup) === undefined);
  return { options, isEdited };
}
