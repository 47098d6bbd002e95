import { toDisplayText, type ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import { abbreviator } from '../../store/objects/abbreviation';
import { expandRefName, plainRefName, refNameCandidates } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import {
  expandBranchShorthand,
  resolveReflogEntry,
  unknownRevision,
  type Warn,
} from './revision-refs';

export interface RevisionOptions {
  /** What the caller will peel the object to. It settles an abbreviation that several share. */
  prefer?: 'commit' | 'tree';
  warn?: Warn;
}

function describeCandidate(repository: Repository, id: ObjectId): string {
  const { objects } = repository;
  const type = objects.info(id)?.type;
  const subject =
    type === 'commit' ? `: ${splitMessage(objects.readCommit(id).message).subject}` : '';
  return toDisplayText(`${abbreviator(repository)(id)} (${type}${subject})`);
}

function canPeelTo({ objects }: Repository, id: ObjectId, wanted: 'commit' | 'tree'): boolean {
  try {
    return ['commit', wanted].includes(objects.peel(id).type);
  } catch (error) {
    if (hasErrorCode(error, 'missing-object')) return false;
    throw error;
  }
}

function resolveAbbreviation(repository: Repository, prefix: string, { prefer }: RevisionOptions) {
  const ids = repository.objects.findByPrefix(prefix.toLowerCase());
  if (ids.length <= 1) return ids.at(0);
  const fitting = prefer ? ids.filter((id) => canPeelTo(repository, id, prefer)) : ids;
  if (fitting.length === 1) return fitting[0];
  const candidates = fitting.length > 0 ? fitting : ids;
  const choices = candidates.map((id) => describeCandidate(repository, id)).join(', ');
  const message = `The short id ${prefix} is ambiguous. Use one of ${choices}.`;
  throw new PlaitError('ambiguous-revision', message, { candidates });
}

function resolveRef({ refs }: Repository, name: ByteString, warn?: Warn): ObjectId | null {
  const [ref, rival] = expandRefName(refs, name);
  if (rival) warn?.(toDisplayText(`'${name}' is ambiguous: using ${ref}, not ${rival}.`));
  return ref ? refs.resolve(ref) : null;
}

function explainAbsence({ refs }: Repository, text: ByteString, name: ByteString): PlaitError {
  // Reading a broken ref throws, which says more than that there is none.
  for (const candidate of refNameCandidates(name)) refs.resolve(candidate);
  if (name === 'HEAD') {
    return unknownRevision(
      text,
      `branch '${plainRefName(refs.follow(name).name)}' has no commits yet`,
    );
  }
  if (name !== text) return unknownRevision(text, `it stands for ${name}, which is gone`);
  return unknownRevision(text, 'no branch, tag or object has this name');
}

/** Resolves what a revision starts with: an id, a ref, a reflog entry or the output of `describe`. */
export function resolveName(
  repository: Repository,
  text: ByteString,
  options: RevisionOptions,
): ObjectId {
  const reflog = /^(.*)@\{(?!-|(?:u|upstream|push)\}$)([^{}]+)\}$/is.exec(text);
  if (reflog) return resolveReflogEntry(repository, reflog[1], reflog[2], options.warn);
  const name = expandBranchShorthand(repository, text);
  if (isObjectId(name.toLowerCase(), repository.hash)) return name.toLowerCase();
  const [, description, prefix] = /^(.+-\d+-g)?([0-9a-fA-F]{4,})$/.exec(name) ?? [];
  const id =
    resolveRef(repository, name, options.warn) ??
    (prefix &&
      resolveAbbreviation(repository, prefix, description ? { prefer: 'commit' } : options));
  if (!id) throw explainAbsence(repository, text, name);
  return id;
}
