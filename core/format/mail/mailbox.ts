import type { ByteString } from '../bytes';
import { withoutCrs } from '../patch/saved-patch';
import { splitLines } from '../text/lines';

interface MailboxReading {
  keepsCr?: boolean;
  /** Lines such as `>From ` lose one `>`. */
  isMboxrd?: boolean;
}

/** Prose can start with "From " too, so it takes a time and a year. */
export function startsMail(line: ByteString): boolean {
  return (
    line.startsWith('From ') && /\d:\d\d:\d\d +(?:[A-Z]+ +|[-+]\d{4} +)?\d{2,}[^:]*$/.test(line)
  );
}

/** Whether text is a mailbox or one mail, as opposed to a bare diff. */
export function looksLikeMail(text: ByteString): boolean {
  const start = text.slice(0, 64 * 1024).replace(/^[ \t\r\n]+/, '');
  if (/^From[ :]/.test(start)) return true;
  const head = start.split(/\r?\n\r?\n/, 1)[0];
  return head !== '' && head.split('\n').every((line) => /^([!-9;-~]+:|[ \t]|\r?$)/.test(line));
}

/** Text that does not start as a mailbox does is one mail. */
export function splitMailbox(text: ByteString, reading: MailboxReading = {}): ByteString[] {
  const lines = splitLines(text.replace(/^[ \t\r\n]+/, ''));
  const isMailbox = startsMail(lines[0] ?? '');
  const mails: ByteString[][] = [];
  for (const line of lines) {
    if (mails.length === 0 || (isMailbox && startsMail(line))) mails.push([]);
    mails[mails.length - 1].push(reading.isMboxrd ? line.replace(/^>(?=>*From )/, '') : line);
  }
  return mails.map((mail) => (reading.keepsCr ? mail.join('') : withoutCrs(mail.join(''))));
}
