import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { looksLikeMail, splitMailbox } from '../../format/mail/mailbox';
import { flag, text } from '../../format/options';
import { wasSavedWithCrlf } from '../../format/patch/saved-patch';
import { draftSettingsOf, storeDrafts } from '../../operations/mail/drafts';
import { defineCommand, expectOperands } from '../command';
import { readInputs } from '../patches/input';
import { transportScopeOf } from '../remotes/scope';

export default defineCommand({
  summary: 'Put the mails of standard input into an IMAP drafts folder',
  usage: ['[<options>] < mailbox'],
  options: {
    folder: text('-f, --folder <folder>', 'in place of imap.folder'),
    quiet: flag('-q, --quiet', 'print only errors'),
    ignored: flag('-v, --verbose, --[no-]curl', 'accepted; they change nothing'),
  },
  errorStatus: {
    'not-found': 1,
    authentication: 1,
    network: 1,
    'remote-refused': 1,
    'bad-certificate': 1,
  },
  async run(context, { options, operands }) {
    expectOperands(operands, 0);
    const scope = transportScopeOf(context, options);
    const settings = draftSettingsOf(
      scope.programs,
      options.folder && toDisplayText(options.folder),
    );
    const [{ text: mailbox }] = readInputs(context, []);
    if (!looksLikeMail(mailbox))
      throw new PlaitError('not-found', 'There is no mail on standard input.');
    const mails = splitMailbox(mailbox, { keepsCr: !wasSavedWithCrlf(mailbox) });
    await storeDrafts(scope, mails, settings);
    if (!options.quiet) context.writeError(`Saved ${mails.length} in the drafts folder.\n`);
  },
});
