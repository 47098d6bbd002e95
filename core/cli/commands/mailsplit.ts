import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { splitMailbox, startsMail } from '../../format/mail/mailbox';
import { flag, integer, text, UsageError } from '../../format/options';
import { defineCommand } from '../command';
import { readInputs } from '../patches/input';

export default defineCommand({
  summary: 'Split a mailbox or Maildir into numbered files',
  usage: ['[<options>] -o<folder> [(<mbox> | <Maildir>)...]'],
  options: {
    folder: text('-o <folder>', 'where to write'),
    allowsBare: flag('-b', 'take a file without a From line for one mail'),
    digits: integer('-d <n>', 'digits in each name'),
    skipped: integer('-f <n>', 'start counting after this'),
    keepsCr: flag('--keep-cr', 'keep the CR of CRLF'),
    isMboxrd: flag('--mboxrd', 'take one > off lines such as >From'),
  },
  errorStatus: { 'corrupt-file': 1, 'not-found': 1 },
  run(context, { options, operands }) {
    const { folder, digits = 4, skipped = 0 } = options;
    if (folder === undefined) throw new UsageError('Name a folder with -o.');
    if (digits < 3 || digits > 9) throw new UsageError('-d takes a number from 3 to 9.');
    const mails = readInputs(context, operands).flatMap(({ text, isOneMail }) => {
      const [first] = text.trimStart().split('\n', 1);
      if (!first || isOneMail || options.allowsBare || startsMail(first))
        return splitMailbox(text, options);
      const message =
        'This is no mailbox: it does not start with a From line. For one mail, add -b.';
      throw new PlaitError('corrupt-file', message);
    });
    mails.forEach((mail, at) => {
      const name = String(skipped + at + 1).padStart(digits, '0');
      writeFileSync(join(context.resolvePath(folder), name), toBuffer(mail), { flag: 'wx' });
    });
    context.stdout.line(`${mails.length}`);
  },
});
