import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PlaitError } from '../../format/errors';
import type { SignatureFormat } from '../../format/signature';
import { isRepositoryScope, pathOf } from '../../store/config/config';
import type { Program, ProgramResult } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import type { ProgramScope } from '../hooks';

/** From least to most. */
export const trustLevels = ['undefined', 'never', 'marginal', 'fully', 'ultimate'] as const;

/** What a signing program said of a signature, as display text. */
export interface Verdict {
  /** `unchecked` when the key, or the program, is missing. */
  status: 'good' | 'bad' | 'expired' | 'expired-key' | 'revoked-key' | 'unchecked';
  trust: (typeof trustLevels)[number];
  signer: string | null;
  /** A fingerprint, or failing that a key id. */
  key: string | null;
  /** For a person. */
  output: string;
  /** For a script. */
  statusLines: string;
}

const usualPrograms = { openpgp: 'gpg', x509: 'gpgsm', ssh: 'ssh-keygen' };

export function signingProgram({ config, env }: Repository, format: SignatureFormat): Program {
  const keys = [`gpg.${format}.program`, ...(format === 'openpgp' ? ['gpg.program'] : [])];
  const entry = config.entries.filter(({ key }) => keys.includes(key)).at(-1);
  return {
    name: entry?.key ?? usualPrograms[format],
    command: entry ? pathOf(entry, env) : usualPrograms[format],
    isShellCommand: false,
    isRepositorys: entry !== undefined && isRepositoryScope(entry.scope),
  };
}

export function runSigningProgram(
  { repository, programs, throwIfCancelled }: ProgramScope,
  format: SignatureFormat,
  args: string[],
  input?: Buffer,
): ProgramResult {
  return programs.run(signingProgram(repository, format), { args, input, throwIfCancelled });
}

export function signingFailed(reason: string): PlaitError {
  return new PlaitError(
    'signing-failed',
    `Signing failed, so nothing was made. Check user.signingKey and gpg.format.\n${reason}`.trim(),
  );
}

/** `work` is given a way to make private files, which are gone afterwards. */
export function withTemporaryFiles<T>(work: (write: (data: Buffer) => string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'plait-signing-'));
  let count = 0;
  try {
    return work((data) => {
      const file = join(folder, String(count++));
      writeFileSync(file, data, { mode: 0o600 });
      return file;
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
