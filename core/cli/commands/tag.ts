import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { cleanMessage, commentedOut } from '../../format/commit-message';
import { PlaitError } from '../../format/errors';
import {
  choice,
  flag,
  integer,
  list,
  text,
  UsageError,
  type OptionValues,
} from '../../format/options';
import { compileRefFormat } from '../../history/ref-query/ref-format';
import { resolveRevision } from '../../history/revisions/revision';
import type { ProgramScope } from '../../operations/hooks';
import { commentPrefixOf, runEditor } from '../../operations/message';
import { verifyTag } from '../../operations/signing/verify';
import { createTag, deleteTag, resolveTag } from '../../operations/tags';
import { abbreviator } from '../../store/objects/abbreviation';
import { forEachName } from '../branches/each-name';
import {
  asksForList,
  hasColour,
  listingOptions,
  listRefs,
  printRefs,
  withImpliedHead,
} from '../branches/ref-listing';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import { printVerification, programScopeOf } from '../signing';
import { writing } from '../writing';

const options = {
  ...listingOptions,
  lines: integer('-n[<n>]', 'list with this many lines of each message', 1),
  annotate: flag('-a, --annotate', 'make a tag object, with a message'),
  sign: flag('-s, --[no-]sign', 'and sign it'),
  key: text('-u, --local-user <key>', 'sign it with this key'),
  messages: list('-m, --message <text>', 'a paragraph of the message'),
  file: text('-F, --file <file>', 'take the message from a file, or - for standard input'),
  edit: flag('-e, --edit', 'open the editor on the message'),
  cleanup: choice('--cleanup <mode>', 'strip (the default), whitespace or verbatim', [
    'strip',
    'whitespace',
    'verbatim',
  ]),
  force: flag('-f, --force', 'replace a tag of that name'),
  delete: flag('-d, --delete', 'delete tags'),
  verify: flag('-v, --verify', 'check the signatures of tags'),
};

type Values = OptionValues<typeof options>;

function listTags(context: Context, values: Values, patterns: ByteString[]): void {
  const { lines = 0 } = values;
  const name = '%(refname:lstrip=2)';
  const usual = lines > 0 ? `%(align:15)${name}%(end) %(contents:lines=${lines})` : name;
  const tags = context.repository.refs.list('refs/tags/');
  const { listing, refs } = listRefs(context, tags, { ...values, patterns }, 'tag.sort');
  const print = compileRefFormat(values.format ?? usual, (spelling) => listing.atom(spelling), {
    hasColour: hasColour(context, values),
  });
  printRefs(context, refs, print, values);
}

function givenMessage(context: Context, { messages, file }: Values): ByteString | undefined {
  if (messages && file !== undefined) throw new UsageError('Give -m or -F, not both.');
  if (file === undefined) return messages?.join('\n\n');
  return (
    file === '-' ? context.stdin.readAll() : readFileSync(context.resolvePath(file))
  ).toString('latin1');
}

function editedMessage(
  scope: ProgramScope,
  name: ByteString,
  draft: ByteString,
  comment: ByteString,
) {
  const file = `${scope.repository.gitDir}/TAG_EDITMSG`;
  const notes = [
    '',
    `Write the message of the tag ${name}.`,
    `Lines that start with ${comment} are left out.`,
  ];
  writeFileSync(file, toBuffer(`${draft}\n${commentedOut(notes, comment)}`));
  runEditor(scope, file);
  const message = readFileSync(file, 'latin1');
  rmSync(file);
  return message;
}

function create(context: Context, operands: ByteString[], values: Values) {
  expectOperands(operands, 1, 2);
  const { repository } = context;
  const { config } = repository;
  const [name, revision = 'HEAD'] = operands;
  const scope = programScopeOf(context);
  const target = resolveRevision(repository, revision, { warn: context.warn });
  const given = givenMessage(context, values);
  const isForcedToSign =
    given !== undefined && !values.annotate && config.getBoolean('tag.forceSignAnnotated');
  const sign = values.key ?? values.sign ?? (config.getBoolean('tag.gpgSign') || !!isForcedToSign);
  const message = () => {
    const comment = commentPrefixOf(config);
    const raw =
      given === undefined || values.edit ? editedMessage(scope, name, given ?? '', comment) : given;
    const cleaned = cleanMessage(raw, values.cleanup ?? 'strip', comment);
    if (cleaned !== '' || given !== undefined) return cleaned;
    throw new PlaitError('nothing-to-do', 'The message is empty, so no tag was made.');
  };
  const isAnnotated = sign !== false || values.annotate || values.edit || given !== undefined;
  return writing(context, `Create tag ${toDisplayText(name)}`, () => {
    const annotation = isAnnotated ? { message, sign } : undefined;
    const { id, previous } = createTag(scope, { name, target, annotation, force: values.force });
    if (previous !== null && previous !== id) {
      context.stdout.line(`Updated tag '${name}' (was ${abbreviator(repository)(previous)})`);
    }
  });
}

function remove(context: Context, names: ByteString[]) {
  const { repository, stdout } = context;
  return writing(context, `Delete tag ${toDisplayText(names.join(', '))}`, () =>
    forEachName(context, names, (name) =>
      stdout.line(
        `Deleted tag '${name}' (was ${abbreviator(repository)(deleteTag(repository, name))})`,
      ),
    ),
  );
}

function verify(context: Context, names: ByteString[]): number {
  const scope = programScopeOf(context);
  let isAccepted = true;
  const status = forEachName(context, names, (name) => {
    const verification = verifyTag(scope, resolveTag(scope.repository, name));
    if (!printVerification(context, verification, { verbose: true })) isAccepted = false;
  });
  return isAccepted ? status : 1;
}

export default withImpliedHead(
  defineCommand({
    summary: 'List, make or delete tags',
    usage: [
      '[-n[<n>]] [<filters>] [--list <pattern>...]',
      '[-a | -s | -u <key>] [-f] [-m <text> | -F <file>] <name> [<object>]',
      '(-d | -v) <name>...',
    ],
    options,
    run(context, { options: values, operands }) {
      if (values.delete) return remove(context, operands);
      if (values.verify) return verify(context, operands);
      const { annotate, sign, key, messages, file, force } = values;
      const isMaking = [annotate, sign, key, messages, file, force].some(Boolean);
      const isListing = asksForList(values) || values.lines !== undefined || operands.length === 0;
      if (isListing && isMaking)
        throw new UsageError('Name the tag to make, and no option that lists.');
      return isListing ? listTags(context, values, operands) : create(context, operands, values);
    },
  }),
);
