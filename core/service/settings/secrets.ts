import type { ByteString } from '../../format/bytes';

const mask = '***';

/** A stray slash makes a URL invalid, but its password no less secret. A port is no password. */
const login = /(?<=:\/\/)(?:[^\s/:[]*:(?!\d+\/)\S*|[^\s/]*)(?=@)/g;
/** A user name this long is likely a token. */
const shortestToken = 20;

/** Shows that a URL holds a password or token, without showing it. */
export function maskLogins(text: ByteString): ByteString {
  return text.replace(login, (it) => (it.includes(':') || it.length >= shortestToken ? mask : it));
}

/** For a URL that was edited in its masked form: a mask that is still there stands for the old login. */
export function unmaskLogin(edited: ByteString, original: ByteString): ByteString {
  const [hidden] = original.match(login) ?? [];
  return hidden ? edited.replace(`://${mask}@`, () => `://${hidden}@`) : edited;
}

export function maskSetting(key: ByteString, value: ByteString): ByteString {
  if (/^(sendemail\.(.*\.)?smtppass|imap\.pass)$/.test(key)) return mask;
  if (key.endsWith('.extraheader')) return value.replace(/:.*/s, `: ${mask}`);
  // A proxy needs no scheme.
  return maskLogins(key.endsWith('.proxy') ? value.replace(/^[^/]*:[^/]*(?=@)/, mask) : value);
}
