import { writeFileSync } from 'node:fs';
import { toBuffer } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { formatMailInfo, readMailInfo } from '../../format/mail/mail-info';
import { constant, either, flag, text } from '../../format/options';
import { mailReadingOf } from '../../operations/patches/am-step';
import { defineCommand, expectOperands } from '../command';
import { configOf, readInputs } from '../patches/input';
import { mailReadingOptions } from '../patches/mail-options';

export default defineCommand({
  summary: 'Take one mail apart into its author, message and patch',
  usage: ['[<options>] <message-file> <patch-file> < mail'],
  options: {
    ...mailReadingOptions,
    keepsSubject: either(
      constant('-k', 'keep the subject as it is', 'all'),
      constant('-b', 'keep brackets that do not say PATCH', 'non-patch'),
    ),
    recodes: either(
      constant('-u', 'convert to i18n.commitEncoding', true),
      constant('-n', 'convert nothing', false),
    ),
    encoding: text('--encoding <encoding>', 'convert to this'),
    scissors: flag('--[no-]scissors', 'drop all above a line such as -- >8 --'),
  },
  errorStatus: { 'bad-encoding': 1, 'not-found': 1 },
  run(context, { options, operands }) {
    expectOperands(operands, 2);
    const reading = mailReadingOf(configOf(context), options);
    const [{ text: mail }] = readInputs(context, []);
    if (mail.trim() === '')
      throw new PlaitError('not-found', 'There is no mail on standard input.');
    const info = readMailInfo(mail, { ...reading, encoding: options.encoding ?? reading.encoding });
    if (info.hasQuotedCr && reading.quotedCr === 'warn') context.warn('quoted CRLF detected');
    writeFileSync(context.resolvePath(operands[0]), toBuffer(info.body));
    writeFileSync(context.resolvePath(operands[1]), toBuffer(info.patch));
    context.stdout.write(formatMailInfo(info));
  },
});
