import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { PlaitError } from '../../format/errors';
import { listFolder, unlessAbsent } from '../../store/disk/files';
import { Credentials, type CredentialTarget } from '../credentials';
import type { Login, TransportHooks, TransportScope } from '../scope';

export const patienceMilliseconds = 120_000;
const cancelPollMilliseconds = 100;

/** `certificates` is a file or folder of authorities to trust in place of the usual; empty checks nothing. */
export function tlsOptionsOf(certificates: string | undefined): ConnectionOptions {
  if (certificates === undefined) return {};
  if (certificates === '') return { rejectUnauthorized: false };
  const stats = unlessAbsent(() => statSync(certificates));
  if (!stats) throw new PlaitError('not-found', `There are no certificates at ${certificates}.`);
  const files = stats.isDirectory()
    ? listFolder(certificates).flatMap((it) =>
        it.isDirectory() ? [] : join(certificates, it.name),
      )
    : [certificates];
  return { ca: files.map((file) => readFileSync(file)) };
}

/** What the mail libraries put on an error. */
interface MailError extends Error {
  code?: string;
  response?: unknown;
  responseText?: string;
  responseCode?: number;
  authenticationFailed?: boolean;
}

export function mailFailure(server: string, thrown: unknown): unknown {
  if (thrown instanceof PlaitError || !(thrown instanceof Error)) return thrown;
  const {
    code = '',
    message,
    response,
    responseText,
    responseCode,
    authenticationFailed,
  } = thrown as MailError;
  const answer = (responseText ?? (typeof response === 'string' ? response : undefined))?.trim();
  if (code === 'EAUTH' || authenticationFailed) {
    return new PlaitError('authentication', `${server} refused the login: ${answer ?? message}`, {
      isRefused: true,
    });
  }
  if (responseCode === 530 && !/tls/i.test(answer ?? '')) {
    return new PlaitError(
      'remote-refused',
      `${server} wants a login. Give a user name. It said: ${answer}`,
    );
  }
  if (/certificate|altnames/i.test(message) || /CERT/.test(code)) {
    return new PlaitError(
      'bad-certificate',
      `The certificate of ${server} cannot be trusted: ${message}.`,
    );
  }
  if (answer) return new PlaitError('remote-refused', `${server} refused: ${answer}`);
  const advice = 'Check its name, port and encryption.';
  return new PlaitError(
    'network',
    `Plait could not talk to ${server}: ${message.split('\n')[0]}. ${advice}`,
  );
}

/** Waits for `work`, unless the user cancels first. */
export async function cancellably<T>(hooks: TransportHooks, work: Promise<T>): Promise<T> {
  const check = async (): Promise<never> => {
    hooks.throwIfCancelled?.();
    await new Promise((resolve) => (timer = setTimeout(resolve, cancelPollMilliseconds)));
    return check();
  };
  let timer: NodeJS.Timeout | undefined;
  try {
    return await Promise.race([work, check()]);
  } finally {
    clearTimeout(timer);
  }
}

/** Tries each login that can be had, and tells the credential helpers how it fared. */
export async function withLogin<T>(
  scope: TransportScope,
  target: CredentialTarget,
  attempt: (login: Login) => Promise<T>,
): Promise<T> {
  const { username, password } = target;
  // A password from the settings is not the helpers' to store or to erase.
  if (username !== undefined && password !== undefined) return attempt({ username, password });
  const credentials = new Credentials(scope, target);
  for (;;) {
    const login = credentials.fill();
    try {
      const result = await attempt(login);
      credentials.approve();
      return result;
    } catch (error) {
      const isRefused = error instanceof PlaitError && error.data?.isRefused;
      if (!isRefused || !credentials.reject()) throw error;
    }
  }
}

export function assertHostName(host: string): void {
  if (/^([\w][\w.-]*|[0-9a-f:]+)$/i.test(host)) return;
  throw new PlaitError(
    'bad-url',
    `'${host}' is not the name of a mail server. Give one such as mail.example.org.`,
  );
}

export function hostAndPort(host: string, port?: number): string {
  return (host.includes(':') ? `[${host}]` : host) + (port === undefined ? '' : `:${port}`);
}
