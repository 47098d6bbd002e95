import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { openSendmail } from '../../transport/mail/sendmail';
import { hostAndPort } from '../../transport/mail/session';
import type { Envelope } from '../../transport/mail/smtp';
import type { TransportScope } from '../../transport/scope';
import type { OutgoingMail } from './outgoing';
import type { Route, SendSettings } from './send-settings';

export function envelopeOf({ to, cc, bcc }: OutgoingMail, settings: SendSettings): Envelope {
  const from = settings.envelopeSender ?? settings.from.email;
  return { from, to: [...to, ...cc, ...bcc].map(({ email }) => email) };
}

export function describeRoute(route: Route): string {
  return 'smtp' in route
    ? hostAndPort(route.smtp.host, route.smtp.port)
    : route.sendmail.program.command;
}

/** Mail that has gone cannot be called back, so a failure says how much has. */
export function failedAfter(error: unknown, done: number, total: number, verb: string): unknown {
  if (!(error instanceof PlaitError) || done === 0) return error;
  const code =
    error.code === 'cancelled' || error.code === 'authentication' ? 'remote-refused' : error.code;
  const message = `The first ${done} of ${total} ${done === 1 ? 'was' : 'were'} ${verb}, and the rest not. ${error.message}`;
  return new PlaitError(code, message, { done });
}

/** Sends in order over one connection, and stops at the first failure. */
export async function sendMails(
  scope: TransportScope,
  mails: readonly OutgoingMail[],
  settings: SendSettings,
  onSent?: (mail: OutgoingMail) => void,
): Promise<void> {
  const { route } = settings;
  const courier =
    'smtp' in route
      ? await (await import('../../transport/mail/smtp')).openSmtp(scope, route.smtp)
      : openSendmail(scope, route.sendmail);
  let done = 0;
  try {
    for (const mail of mails) {
      scope.throwIfCancelled?.();
      scope.onProgress?.({ label: 'Sending', done, total: mails.length });
      const refused = await courier.deliver(
        envelopeOf(mail, settings),
        `${mail.head}\n${mail.body}`,
      );
      done++;
      onSent?.(mail);
      if (refused.length === 0) continue;
      scope.onWarning?.(
        `The server refused ${refused.join(', ')} for “${toDisplayText(mail.subject)}”.`,
      );
    }
  } catch (error) {
    throw failedAfter(error, done, mails.length, 'sent');
  } finally {
    courier.close();
  }
}
