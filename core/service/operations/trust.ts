import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { systemErrorCode } from '../../format/errors';
import type { ProgramPolicy } from '../../store/programs/programs';
import { listRepositoryPrograms } from '../../store/programs/repository-programs';
import type { Repository } from '../../store/repository';
import type { RepositoryProgram, TrustRequest } from '../contract/operations';

const shownScriptLength = 256 * 1024;

function readHook(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    if (systemErrorCode(error) === undefined) throw error;
    return Buffer.alloc(0);
  }
}

/** The fingerprint covers each hook's bytes and the repository's place, so a copy asks afresh. */
export function trustRequestOf(repository: Repository): TrustRequest {
  const digest = createHash('sha256').update(`${repository.commonDir}\0`);
  const programs = listRepositoryPrograms(repository).map((program): RepositoryProgram => {
    const content = program.kind === 'hook' ? readHook(program.command) : Buffer.alloc(0);
    digest.update(JSON.stringify([program, content.length])).update(content);
    // A proxy's address can hold a password, with or without a scheme before it.
    if (program.kind === 'connection' && program.name.endsWith('.proxy'))
      return { ...program, command: program.command.replace(/^(\w+:\/\/)?[^/]*@/, '$1') };
    if (content.length === 0 || content.includes(0)) return program;
    const more = content.length > shownScriptLength ? '\n[The rest is not shown.]' : '';
    return { ...program, script: content.toString('utf8', 0, shownScriptLength) + more };
  });
  const folder = repository.workTree ?? repository.gitDir;
  return { folder, programs, fingerprint: digest.digest('hex') };
}

/** Trusts a repository only while what it would run is what the user accepted. Lasts one call. */
export class WindowPolicy implements ProgramPolicy {
  readonly usesLoginPath = true;
  /** What to ask the user, once something has been refused. */
  refused?: TrustRequest;
  private readonly requests = new Map<string, TrustRequest>();

  constructor(private readonly accepted: readonly string[]) {}

  isTrusted(repository: Repository): boolean {
    const request = this.requests.get(repository.gitDir) ?? trustRequestOf(repository);
    this.requests.set(repository.gitDir, request);
    const isAccepted = this.accepted.includes(request.fingerprint);
    if (!isAccepted) this.refused = request;
    return isAccepted;
  }

  /** Hooks can live among the working files, where a checkout replaces them. */
  lookAgain(): void {
    this.requests.clear();
  }
}
