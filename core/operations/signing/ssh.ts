import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { clockOf } from '../../format/dates/clock';
import { dateFormatter } from '../../format/dates/date-format';
import { findHeader, parseHeaders } from '../../format/headers';
import { parsePerson } from '../../format/person';
import type { SignedPayload } from '../../format/signature';
import { expandHome } from '../../store/config/config';
import { readText } from '../../store/disk/text-files';
import type { ProgramResult } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import type { ProgramScope } from '../hooks';
import { runSigningProgram, signingFailed, withTemporaryFiles, type Verdict } from './tools';

/** The key itself, where the setting holds one rather than the name of its file. */
function publicKeyIn(setting: ByteString): ByteString | null {
  return /^(?:key::|(?=ssh-))(.*)/.exec(setting)?.[1] ?? null;
}

function defaultKey({ programs, throwIfCancelled }: ProgramScope): ByteString {
  const command = programs.configured('gpg.ssh.defaultKeyCommand');
  if (!command) throw signingFailed('No SSH key is set.');
  const { status, stdout, stderr } = programs.run(command, { throwIfCancelled });
  const [line] = stdout.toString('latin1').split(/\r?\n/);
  if (status === 0 && publicKeyIn(line)) return line;
  throw signingFailed(`gpg.ssh.defaultKeyCommand gave no key. ${stderr.toString()}`);
}

export function signWithSsh(scope: ProgramScope, data: Buffer, key = defaultKey(scope)) {
  return withTemporaryFiles((write) => {
    const publicKey = publicKeyIn(key);
    const keyFile = publicKey
      ? write(toBuffer(publicKey))
      : (expandHome(toDisplayText(key), scope.repository.env) ?? toDisplayText(key));
    const file = write(data);
    const fromAgent = publicKey ? ['-U'] : [];
    const args = ['-Y', 'sign', '-n', 'git', '-f', keyFile, ...fromAgent, file];
    const { status, stderr } = runSigningProgram(scope, 'ssh', args);
    const signature = status === 0 ? readText(`${file}.sig`) : null;
    if (!signature) throw signingFailed(stderr.toString());
    return signature;
  });
}

/** Keys are judged as of when the object says it was made, so that they can be retired. */
function verifyTimeArguments({ env }: Repository, payload: Buffer): string[] {
  const { headers } = parseHeaders(payload);
  const who = parsePerson(findHeader(headers, 'committer') ?? findHeader(headers, 'tagger') ?? '');
  const format = dateFormatter('format-local:%Y%m%d%H%M%S', clockOf(env));
  return who.time ? [`-Overify-time=${format(who)}`] : [];
}

function configuredFile({ config, workTree, gitDir }: Repository, key: string): string | null {
  const path = config.getPath(key);
  const file = path && resolve(workTree ?? gitDir, path);
  return file && existsSync(file) ? file : null;
}

function verdictOf({ status, stdout, stderr }: ProgramResult, signer: string | null): Verdict {
  const output = `${stdout.toString()}${stderr.toString()}`;
  const key = /^Good "git" signature .*with \S+ key (\S+)/.exec(output)?.[1] ?? null;
  const isGood = status === 0 && key !== null;
  return {
    status: isGood ? 'good' : status === 127 ? 'unchecked' : 'bad',
    trust: !isGood ? 'never' : signer === null ? 'undefined' : 'fully',
    signer: isGood ? signer : null,
    key,
    output,
    statusLines: output,
  };
}

/** A signature that is sound, by a key that the allowed signers do not list, has no `signer`. */
export function verifyWithSsh(scope: ProgramScope, { payload, signature }: SignedPayload): Verdict {
  const { repository } = scope;
  const allowed = configuredFile(repository, 'gpg.ssh.allowedSignersFile');
  const revoked = configuredFile(repository, 'gpg.ssh.revocationFile');
  return withTemporaryFiles((write) => {
    const common = ['-s', write(toBuffer(signature)), ...verifyTimeArguments(repository, payload)];
    const run = (...args: string[]) =>
      runSigningProgram(scope, 'ssh', ['-Y', ...args, ...common], payload);
    const found = allowed && run('find-principals', '-f', allowed);
    if (!found || found.status !== 0) {
      const verdict = verdictOf(run('check-novalidate', '-n', 'git'), null);
      const reason = found
        ? found.stderr.toString()
        : 'Set gpg.ssh.allowedSignersFile to tell whose key this is.\n';
      return { ...verdict, output: verdict.output + reason };
    }
    const revocation = revoked ? ['-r', revoked] : [];
    const verdicts = found.stdout
      .toString()
      .trim()
      .split(/\r?\n/)
      .map((who) =>
        verdictOf(run('verify', '-n', 'git', '-f', allowed, '-I', who, ...revocation), who),
      );
    return verdicts.find(({ status }) => status === 'good') ?? verdicts[0];
  });
}
