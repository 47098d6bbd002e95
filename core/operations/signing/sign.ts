import { toBuffer, type ByteString } from '../../format/bytes';
import type { SignatureFormat } from '../../format/signature';
import { badConfigValue, type Config } from '../../store/config/config';
import type { ProgramScope } from '../hooks';
import { signWithGnupg } from './gnupg';
import { signWithSsh } from './ssh';
import { signingProgram } from './tools';

/** Whether to sign, or the key to sign with. */
export type Signing = boolean | ByteString;

function signingFormatOf(config: Config): SignatureFormat {
  const entry = config.entry('gpg.format');
  if (!entry) return 'openpgp';
  const { value } = entry;
  if (value === 'openpgp' || value === 'x509' || value === 'ssh') return value;
  throw badConfigValue(entry, 'openpgp, x509 or ssh');
}

/** Throws `untrusted` as signing would, for an operation to refuse before it begins. */
export function assertMaySign({ repository, programs }: ProgramScope): void {
  const format = signingFormatOf(repository.config);
  programs.assertMayRun(signingProgram(repository, format));
  const keyCommand = format === 'ssh' && programs.configured('gpg.ssh.defaultKeyCommand');
  if (keyCommand) programs.assertMayRun(keyCommand);
}

/** A detached signature in the configured format, by `key` or else the configured one. */
export function signPayload(scope: ProgramScope, payload: Buffer, key?: ByteString): ByteString {
  const { config } = scope.repository;
  const format = signingFormatOf(config);
  const chosen = key || config.get('user.signingKey') || undefined;
  const signature =
    format === 'ssh'
      ? signWithSsh(scope, payload, chosen)
      : signWithGnupg(scope, format, payload, chosen);
  return signature.replaceAll('\r', '');
}

/** The bytes of a tag, from `formatTag`, with its signature. The message is empty or ends in a newline. */
export function signTag(scope: ProgramScope, tag: Buffer, key?: ByteString): Buffer {
  return Buffer.concat([tag, toBuffer(signPayload(scope, tag, key))]);
}
