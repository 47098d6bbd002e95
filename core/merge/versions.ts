import type { ByteString } from '../format/bytes';
import type { StoredFile } from '../format/index-file/index-entry';
import { isRegularFile, Mode, modeTypeMask } from '../format/tree';
import { mergeContent } from './content';
import type { Clash } from './result';
import type { MergeSession } from './session';
import { mapThree, type Three } from './sides';
import { fastForwardSubmodule } from './submodules';

interface VersionRequest {
  path: ByteString;
  /** Both sides have the same type of thing. */
  files: { base: StoredFile | null; ours: StoredFile; theirs: StoredFile };
  /** Where each version was found. */
  origins: Three<ByteString>;
  isNested?: boolean;
}

interface MergedVersion {
  /** Null only in a virtual base. */
  file: StoredFile | null;
  clash?: Clash;
}

export function isSameType(a: StoredFile | null, b: StoredFile | null): boolean {
  return a !== null && b !== null && ((a.mode ^ b.mode) & modeTypeMask) === 0;
}

/** The value that does not undo a side's change; undefined if they changed it differently. */
function changedValue<T>(base: T | undefined, ours: T, theirs: T): T | undefined {
  if (ours === theirs || ours === base) return theirs;
  return theirs === base ? ours : undefined;
}

/** Makes one version of a file, symlink or submodule from those of both sides. */
export function mergeVersions(session: MergeSession, request: VersionRequest): MergedVersion {
  const { base, ours, theirs } = request.files;
  const mode = changedValue(base?.mode, ours.mode, theirs.mode);
  const id = changedValue(base?.id, ours.id, theirs.id);
  if (id === undefined && !isRegularFile(ours.mode)) return mergePointers(session, request);
  const merged = id === undefined ? mergeBlobs(session, request) : { id, clash: undefined };
  return {
    file: { mode: mode ?? ours.mode, id: merged.id },
    clash: merged.clash ?? (mode === undefined ? 'mode' : undefined),
  };
}

function mergeBlobs(session: MergeSession, { path, files, origins, isNested }: VersionRequest) {
  const { objects, labels } = session.settings;
  const wasRenamed = origins.base !== origins.ours || origins.base !== origins.theirs;
  const { content, clash } = mergeContent(session, {
    path,
    blobs: mapThree<StoredFile | null, Buffer>(files, (file) =>
      file && isRegularFile(file.mode) ? objects.readBlob(file.id) : Buffer.alloc(0),
    ),
    labels: wasRenamed ? mapThree(labels, (label, key) => `${label}:${origins[key]}`) : labels,
    isNested,
  });
  session.note({ kind: 'auto-merged', path });
  return { id: objects.write('blob', content), clash };
}

/** Symlinks and submodules have no middle ground: one side's is taken, or neither. */
function mergePointers(session: MergeSession, { files, origins }: VersionRequest): MergedVersion {
  const { base, ours, theirs } = files;
  const unsettled = session.isVirtual ? base : ours;
  if (ours.mode === Mode.symlink) {
    const favor = session.isVirtual ? undefined : session.settings.favor;
    return favor ? { file: files[favor] } : { file: unsettled, clash: 'symlink' };
  }
  const baseId = base?.mode === Mode.submodule ? base.id : null;
  const commits = { base: baseId, ours: ours.id, theirs: theirs.id };
  const id = fastForwardSubmodule(session, origins.base, commits);
  return id ? { file: { mode: ours.mode, id } } : { file: unsettled, clash: 'submodule' };
}
