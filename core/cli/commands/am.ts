import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { looksLikeMail, splitMailbox } from '../../format/mail/mailbox';
import { choice, constant, either, flag, UsageError } from '../../format/options';
import type { OptionValues } from '../../format/options';
import { abortAm, continueAm, quitAm, retryAm, skipAm, startAm } from '../../operations/patches/am';
import type { AmRun, AmStop } from '../../operations/patches/am-importer';
import { AmState } from '../../operations/patches/am-state';
import { sharedPatchOptions } from '../../operations/patches/patch-options';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { printMergeNotes, printRerere } from '../merging/report';
import { readInputs } from '../patches/input';
import { mailReadingOptions } from '../patches/mail-options';
import { signingOption } from '../signing';
import { writing } from '../writing';

const options = {
  ...sharedPatchOptions,
  ...mailReadingOptions,
  threeWay: flag('-3, --[no-]3way', 'merge where a patch does not apply'),
  signOff: flag('-s, --[no-]signoff', 'add a Signed-off-by line'),
  keepsSubject: either(
    constant('-k, --keep', 'keep the subject as it is', 'all'),
    constant('--keep-non-patch', 'keep brackets that do not say PATCH', 'non-patch'),
  ),
  keepsCr: flag('--[no-]keep-cr', 'keep the CR of CRLF'),
  scissors: flag('-c, --[no-]scissors', 'drop all above a line such as -- >8 --'),
  recodes: flag('-u, --[no-]utf8', 'convert the message to i18n.commitEncoding'),
  format: choice('--patch-format <format>', 'mbox or mboxrd', ['mbox', 'mboxrd']),
  empty: choice('--empty <fate>', 'for a mail without a patch', ['stop', 'drop', 'keep']),
  usesAuthorDate: flag('--committer-date-is-author-date', "commit with the mail's date"),
  ignoresDate: flag('--ignore-date', "use now as the author's date"),
  sign: signingOption,
  noVerify: flag('-n, --no-verify', 'skip the applypatch-msg and pre-applypatch hooks'),
  autoUpdate: flag('--[no-]rerere-autoupdate', 'stage what rerere resolves'),
  quiet: flag('-q, --quiet', 'print only errors'),
  action: either(
    constant('--continue, -r, --resolved', 'commit what is staged, and go on', 'continue'),
    constant('--allow-empty', 'commit a mail without a patch, and go on', 'allow-empty'),
    constant('--skip', 'leave this patch out, and go on', 'skip'),
    constant('--retry', 'try this patch again', 'retry'),
    constant('--abort', 'go back to before the first patch', 'abort'),
    constant('--quit', 'forget the import, and change nothing', 'quit'),
    choice('--show-current-patch[=<part>]', 'print the mail, or its diff', ['raw', 'diff']),
  ),
};

type Values = OptionValues<typeof options>;

function readMails(context: Context, operands: ByteString[], values: Values): ByteString[] {
  const keepsCr = values.keepsCr ?? context.repository.config.getBoolean('am.keepCr');
  return readInputs(context, operands).flatMap(({ text, isOneMail }) => {
    if (
      isOneMail ||
      values.format ||
      looksLikeMail(text) ||
      (text === '' && operands.length === 0)
    ) {
      return splitMailbox(text, { keepsCr, isMboxrd: values.format === 'mboxrd' });
    }
    const message = "This is no mail: it starts with no headers. For a plain diff, use 'apply'.";
    throw new PlaitError('corrupt-file', message);
  });
}

function runOf(context: Context, values: Values): AmRun {
  const isQuiet = values.quiet ?? AmState.find(context.repository)?.read('quiet') === 't\n';
  const say = (line: ByteString) => isQuiet || context.stdout.line(line);
  const emptyVerb = values.empty === 'drop' ? 'Skipping' : 'Creating an empty commit';
  return {
    ...values,
    onOutput: (data) => context.writeError(data.toString('latin1')),
    onPatch: ({ subject, isEmpty }) => say(`${isEmpty ? emptyVerb : 'Applying'}: ${subject}`),
    onMerged({ merge }, isRedundant) {
      say('Falling back to patching base and 3-way merge...');
      if (merge && !isQuiet) printMergeNotes(context, merge);
      if (isRedundant) say('No changes -- Patch already applied.');
    },
  };
}

function reportStop(context: Context, stop: AmStop): number {
  const place = `${String(stop.number).padStart(4, '0')} ${stop.subject}`;
  if (stop.reason === 'conflicts') printRerere(context, stop.rerere);
  if (stop.reason === 'failed') context.report('error', stop.failure.message);
  context.stdout.line(stop.reason === 'empty' ? 'Patch is empty.' : `Patch failed at ${place}`);
  const onward =
    stop.reason === 'empty'
      ? "To commit it all the same, run 'am --allow-empty'"
      : "Stage its changes and run 'am --continue'";
  context.report('hint', `${onward}. 'am --skip' leaves it out, and 'am --abort' goes back.`);
  return stop.reason === 'failed' && stop.failure.code === 'hook-failed' ? 1 : 128;
}

export default defineCommand({
  summary: 'Commit the patches of a mailbox',
  usage: ['[<options>] [(<mbox> | <Maildir>)...]', '--continue | --skip | --abort | --quit'],
  options,
  async run(context, { options: values, operands }) {
    const { repository } = context;
    const { config } = repository;
    const { action } = values;
    if (action && operands.length > 0)
      throw new UsageError('Name no mailbox while an import waits.');
    if (action === 'raw' || action === 'diff') {
      const state = AmState.require(repository);
      return context.stdout.write((action === 'raw' ? state.mail : state.read('patch')) ?? '');
    }
    const run = runOf(context, values);
    const mails = action ? [] : readMails(context, operands, values);
    const title = action
      ? `${action === 'abort' ? 'Abort' : 'Continue'} the import`
      : 'Import patches';
    const stop = await writing(context, title, ({ worktree }) => {
      if (action === 'abort') return abortAm(worktree);
      if (action === 'quit') return quitAm(repository);
      if (action === 'skip') return skipAm(worktree, run);
      if (action === 'retry') return retryAm(worktree, run);
      if (action) return continueAm(worktree, run, action === 'allow-empty');
      const threeWay = values.threeWay ?? config.getBoolean('am.threeWay');
      const addsMessageId = values.addsMessageId ?? config.getBoolean('am.messageId');
      return startAm(worktree, mails, { ...values, threeWay, addsMessageId, apply: values }, run);
    });
    return stop ? reportStop(context, stop) : 0;
  },
});
