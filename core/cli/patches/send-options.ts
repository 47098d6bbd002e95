import { transferEncodings } from '../../format/mail/transfer-encoding';
import { choice, constant, either, flag, list, text } from '../../format/options';
import { clearableList } from './series';

/** Each stands for the `sendemail` setting of its key's name. */
export const sendSettingOptions = {
  identity: either(
    text('--identity <name>', 'use the settings under sendemail.<name>'),
    constant('--no-identity', 'use none', ''),
  ),
  from: text('--from <address>', 'the sender'),
  replyTo: text('--reply-to <address>', 'where answers should go'),
  inReplyTo: text('--in-reply-to <id>', 'answer this mail'),
  envelopeSender: text('--envelope-sender <address>', 'where bounces should go'),
  toCmd: text('--to-cmd <command>', 'prints To addresses for a patch'),
  ccCmd: text('--cc-cmd <command>', 'prints Cc addresses for a patch'),
  toCover: flag('--[no-]to-cover', "send every mail to the first one's To"),
  ccCover: flag('--[no-]cc-cover', "and to the first one's Cc"),
  suppressCc: list(
    '--suppress-cc <source>',
    'author, self, cc, bodycc, sob, misc-by, cccmd, body, all',
  ),
  suppressFrom: flag('--[no-]suppress-from', 'send no copy to yourself'),
  signedOffByCc: flag('--[no-]signed-off-by-cc', 'send copies to those in trailers'),
  thread: flag('--[no-]thread', 'make the series one thread'),
  chainReplyTo: flag('--[no-]chain-reply-to', 'each mail answers the one before'),
  transferEncoding: choice(
    '--transfer-encoding <name>',
    transferEncodings.join(', '),
    transferEncodings,
  ),
  assume8bitEncoding: text('--8bit-encoding <charset>', 'of patches that declare none'),
  xmailer: flag('--[no-]xmailer', 'name Plait in a header'),
  validate: flag('--[no-]validate', 'run the sendemail-validate hook'),
  confirm: choice('--confirm <when>', 'always, never, cc or auto', [
    'always',
    'never',
    'cc',
    'auto',
    'compose',
  ]),
  sendmailCmd: text('--sendmail-cmd <command>', 'send through this program'),
  smtpServer: text('--smtp-server <host>', 'or this server'),
  smtpServerPort: text('--smtp-server-port <port>', 'its port'),
  smtpServerOption: list('--smtp-server-option <option>', 'for the program'),
  smtpEncryption: either(
    text('--smtp-encryption <kind>', 'ssl from the start, or tls by STARTTLS'),
    constant('--smtp-ssl', 'same as --smtp-encryption=ssl', 'ssl'),
  ),
  smtpSslCertPath: text('--smtp-ssl-cert-path <path>', 'the authorities to trust'),
  smtpDomain: text('--smtp-domain <name>', 'what to call this machine'),
  smtpUser: text('--smtp-user <name>', 'log in as this user'),
  smtpPass: text('--smtp-pass[=<password>]', 'in place of asking the credential helpers'),
  smtpAuth: either(
    text('--smtp-auth <mechanisms>', 'PLAIN, LOGIN or CRAM-MD5'),
    constant('--no-smtp-auth', 'do not log in', 'none'),
  ),
};

export const recipientOptions = {
  to: clearableList('to', 'addresses', 'send to these'),
  cc: clearableList('cc', 'addresses', 'with copies to these'),
  bcc: clearableList('bcc', 'addresses', 'and blind copies to these'),
};
