import { quotedCrActions } from '../../format/mail/mail-info';
import { choice, flag } from '../../format/options';

/** What `am` and `mailinfo` share. */
export const mailReadingOptions = {
  addsMessageId: flag('-m, --[no-]message-id', "end the message with the mail's id"),
  quotedCr: choice('--quoted-cr <action>', 'for CRLF in encoded mail', quotedCrActions),
};
