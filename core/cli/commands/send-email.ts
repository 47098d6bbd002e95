import { existsSync } from 'node:fs';
import { toByteString, type ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { PlaitError } from '../../format/errors';
import { spellAddress } from '../../format/mail/addresses';
import { splitMailbox } from '../../format/mail/mailbox';
import { flag, UsageError } from '../../format/options';
import { wasSavedWithCrlf } from '../../format/patch/saved-patch';
import { composeMails, type OutgoingMail } from '../../operations/mail/outgoing';
import { describeRoute, envelopeOf, sendMails } from '../../operations/mail/send';
import {
  sendConfigOf,
  sendSettingsOf,
  type SendOverrides,
} from '../../operations/mail/send-settings';
import type { SendSettings } from '../../operations/mail/send-settings';
import { filesInFolder, readSavedFile } from '../../operations/patches/mail-files';
import { isFolder } from '../../store/disk/files';
import type { Place } from '../../store/programs/programs';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { recipientOptions, sendSettingOptions } from '../patches/send-options';
import { seriesOf, seriesOptions } from '../patches/series';
import { transportScopeOf } from '../remotes/scope';

const options = {
  ...seriesOptions,
  ...sendSettingOptions,
  ...recipientOptions,
  dryRun: flag('--dry-run', 'do everything but send'),
  force: flag('--force', 'send a cover letter that was not filled in'),
  quiet: flag('--quiet', 'print one line for each mail'),
  areRevisions: flag('--[no-]format-patch', 'take arguments for revisions, or for files'),
};

type Line = CommandLine<typeof options>;

function only<Set extends object, Values extends object>(set: Set, values: Values) {
  const entries = Object.entries(values).filter(([key]) => key in set);
  return Object.fromEntries(entries) as Pick<Values, keyof Set & keyof Values>;
}

/** Recipients on the command line take the place of the configured ones. */
function overridesOf({ options: values }: Line): SendOverrides {
  const people = (given?: (ByteString | null)[]) => given?.filter((it) => it !== null);
  const sendmailCmd = values.sendmailCmd ?? (values.smtpServer === undefined ? undefined : '');
  const recipients = { to: people(values.to), cc: people(values.cc), bcc: people(values.bcc) };
  return { ...only(sendSettingOptions, values), ...recipients, sendmailCmd };
}

function readPatches(context: Context, line: Line): ByteString[] {
  const { options: values, operands } = line;
  const isFile = (name: ByteString) =>
    !(values.areRevisions ?? !existsSync(context.resolvePath(name)));
  const paths = line.beforeDashes.filter(isFile).map((name) => context.resolvePath(name));
  const saved = paths
    .flatMap((path) => (isFolder(path) ? filesInFolder(path) : path))
    .map(readSavedFile)
    .flatMap((text) => splitMailbox(text, { keepsCr: !wasSavedWithCrlf(text) }));
  if (paths.length === operands.length && values.maxCount === undefined) return saved;
  const sequence = line.sequence.filter((item) => !('operand' in item && isFile(item.operand)));
  const series = seriesOf(context, { ...line, sequence, options: only(seriesOptions, values) });
  return [...saved, ...Array.from(series, ({ text }) => text).filter(Boolean)];
}

function asksFirst(
  place: Place,
  overrides: SendOverrides,
  mails: OutgoingMail[],
  { suppressed }: SendSettings,
) {
  const when =
    sendConfigOf(place, overrides).get('sendemail.confirm') ??
    (suppressed.size > 0 ? 'never' : 'auto');
  return (
    when === 'always' || (/^(auto|cc)$/.test(when) && mails.some(({ added }) => added.length > 0))
  );
}

/** One question for the whole series. No answer is a no. */
function confirm(context: Context, mails: OutgoingMail[], { route }: SendSettings): void {
  for (const { subject, to, cc, bcc } of mails) {
    const lists = Object.entries({ To: to, Cc: cc, Bcc: bcc }).filter(
      ([, people]) => people.length > 0,
    );
    const lines = lists.map(
      ([name, people]) => `  ${name}: ${people.map(spellAddress).join(', ')}`,
    );
    context.writeError(
      `${[subject, ...lines].map((it) => it.replace(/[\0-\x1f\x7f]/g, '?')).join('\n')}\n`,
    );
  }
  context.writeError(
    `Send ${mails.length > 1 ? 'these' : 'this'} through ${toByteString(describeRoute(route))}? [y/N] `,
  );
  const [answer = ''] = context.stdin.lines();
  if (/^(y|yes|a|all)$/i.test(answer.trim())) return;
  throw new PlaitError(
    'cancelled',
    'Nothing was sent. To send without being asked, add --confirm=never.',
  );
}

export default defineCommand({
  summary: 'Send patches as mail',
  usage: ['[<options>] (<file> | <folder>)...', '[<options>] <revisions>'],
  options,
  errorStatus: { cancelled: 1 },
  async run(context, line) {
    const { stdout } = context;
    const { dryRun, quiet, force } = line.options;
    const scope = transportScopeOf(context, { progress: false });
    const { place } = scope.programs;
    const overrides = overridesOf(line);
    const settings = sendSettingsOf(place, overrides);
    const mails = composeMails(scope, readPatches(context, line), settings, { force });
    if (mails.length === 0) throw new UsageError('There is no patch to send.');
    const report = (mail: OutgoingMail) => {
      const dry = dryRun ? 'Dry-' : '';
      if (quiet) return stdout.line(`${dry}Sent ${mail.subject}`);
      const { from, to } = envelopeOf(mail, settings);
      stdout.line(`${dry}OK. Log says:\nServer: ${toByteString(describeRoute(settings.route))}`);
      stdout.line(
        `MAIL FROM:<${from}>\n${to.map((it) => `RCPT TO:<${it}>\n`).join('')}${mail.head}`,
      );
      stdout.line('Result: OK');
    };
    if (dryRun) return mails.forEach(report);
    if (asksFirst(place, overrides, mails, settings)) confirm(context, mails, settings);
    await sendMails(scope, mails, settings, report);
  },
});
