import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import type { SignedPayload } from '../../format/signature';
import { identityOf } from '../../store/identity';
import type { ProgramScope } from '../hooks';
import {
  runSigningProgram,
  signingFailed,
  trustLevels,
  withTemporaryFiles,
  type Verdict,
} from './tools';

type Format = 'openpgp' | 'x509';

/** The status keywords of GnuPG that each stand for one signature. */
const outcomes = new Map<string, Verdict['status']>([
  ['GOODSIG', 'good'],
  ['BADSIG', 'bad'],
  ['EXPSIG', 'expired'],
  ['EXPKEYSIG', 'expired-key'],
  ['REVKEYSIG', 'revoked-key'],
  ['ERRSIG', 'unchecked'],
]);

const statusLine = /^\[GNUPG:\] (\S+) ?(\S*) ?(.*)\r?\n?/gm;

export function signWithGnupg(scope: ProgramScope, format: Format, data: Buffer, key?: ByteString) {
  const committer = () => identityOf(scope.repository, 'committer');
  const user = toDisplayText(key ?? `${committer().name} <${committer().email}>`);
  const result = runSigningProgram(scope, format, ['--status-fd=2', '-bsau', user], data);
  const report = result.stderr.toString();
  const isMade = result.status === 0 && /^\[GNUPG:\] SIG_CREATED /m.test(report);
  if (!isMade) throw signingFailed(report.replace(statusLine, ''));
  return result.stdout.toString('latin1');
}

export function verifyWithGnupg(scope: ProgramScope, format: Format, signed: SignedPayload) {
  const { status, stdout, stderr } = withTemporaryFiles((write) => {
    const args = ['--status-fd=1', '--verify', write(toBuffer(signed.signature)), '-'];
    if (format === 'openpgp') args.unshift('--keyid-format=long');
    return runSigningProgram(scope, format, args, signed.payload);
  });
  const statusLines = stdout.toString();
  const lines = [...statusLines.matchAll(statusLine)];
  const told = (wanted: string) => lines.find(([, keyword]) => keyword === wanted);
  const signatures = lines.filter(([, keyword]) => outcomes.has(keyword));
  // With several signatures in one, there is no saying whose trust the other lines speak of.
  const [, keyword = 'ERRSIG', keyId = null, signer = null] =
    signatures.length === 1 ? signatures[0] : [];
  const outcome = outcomes.get(keyword) ?? 'unchecked';
  return {
    status: outcome === 'good' && status !== 0 ? 'unchecked' : outcome,
    trust: trustLevels.find((level) => told(`TRUST_${level.toUpperCase()}`)) ?? 'undefined',
    signer: outcome === 'unchecked' ? null : signer,
    key: told('VALIDSIG')?.[2] ?? keyId,
    output: stderr.toString(),
    statusLines,
  } satisfies Verdict;
}
