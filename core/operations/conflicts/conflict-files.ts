import { toByteString, type ByteString } from '../../format/bytes';
import { hasErrorCode } from '../../format/errors';
import type { ConflictStages, StoredFile } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { isRegularFile, Mode } from '../../format/tree';
import { markerSizeOf, mergeContent } from '../../merge/content';
import { settingsOf } from '../../merge/options';
import { MergeSession } from '../../merge/session';
import { mapThree, type Three } from '../../merge/sides';
import type { Converter } from '../../worktree/converter';
import type { FileWrite } from '../../worktree/drafts';
import type { Worktree } from '../../worktree/worktree';
import { setupForMerge } from '../merge-setup';
import { readPending } from '../rerere/rerere-pending';
import { isTextConflict, RerereSession } from '../rerere/rerere-session';
import { ConflictSurvey, type Conflict } from './survey';

/** The conflicts of a working tree, and the files that their stages stand for. */
export class ConflictFiles {
  readonly survey: ConflictSurvey;
  readonly converter: Converter;
  private rerere?: { session: RerereSession; pending: Map<ByteString, unknown> };

  constructor(
    readonly worktree: Worktree,
    index: Index,
  ) {
    this.survey = new ConflictSurvey(worktree.repository, index);
    this.converter = worktree.converter(index);
  }

  get labels(): Three<string> {
    return { base: 'base', ours: 'HEAD', theirs: this.survey.sides.theirs.name };
  }

  markerSize(path: ByteString): number {
    return markerSizeOf(this.converter.attributes.of(path));
  }

  /** Empty for what is not a file. */
  blobOf(file: StoredFile | null): Buffer {
    const hasBlob = file && file.mode !== Mode.submodule;
    return hasBlob ? this.worktree.repository.objects.readBlob(file.id) : Buffer.alloc(0);
  }

  /** The bytes that a checkout of this version would write. */
  checkedOut(path: ByteString, file: StoredFile | null): Buffer {
    const blob = this.blobOf(file);
    return file && isRegularFile(file.mode) ? this.converter.toWorkingFile(path, blob) : blob;
  }

  writeOf(path: ByteString, file: StoredFile): FileWrite {
    return { path, mode: file.mode, content: () => this.checkedOut(path, file) };
  }

  /** The file that a merge leaves for these stages; null where it leaves none. */
  conflictedWrite(path: ByteString, stages: ConflictStages): FileWrite | null {
    const [base, ours, theirs] = stages;
    const file = ours ?? theirs;
    if (!file || !isTextConflict(stages)) return file && this.writeOf(path, file);
    const { repository } = this.worktree;
    const session = new MergeSession(
      repository,
      settingsOf(repository, setupForMerge(this.worktree)),
    );
    const blobs = mapThree({ base, ours, theirs }, (it) =>
      this.blobOf(it && isRegularFile(it.mode) ? it : null),
    );
    const { content } = mergeContent(session, {
      path,
      blobs,
      labels: mapThree(this.labels, toByteString),
    });
    const { mode } = file.mode === base?.mode ? theirs! : file;
    return { path, mode, content: () => this.converter.toWorkingFile(path, content) };
  }

  /** The file as rerere would resolve it, unless rerere is still waiting to learn that. */
  remembered({ path, stages: all }: Conflict): Buffer | null {
    const stages = all.get(path);
    if (!stages || !isTextConflict(stages)) return null;
    try {
      this.rerere ??= {
        session: new RerereSession(this.worktree),
        pending: readPending(this.worktree.repository),
      };
      const { session, pending } = this.rerere;
      if (!session.cache.isEnabled || pending.has(path)) return null;
      const found = session
        .imagesOfStages(path, stages)
        .map((it) => session.findResolution(path, it));
      return found.find(Boolean)?.content ?? null;
    } catch (error) {
      // A label for review is worth neither a question of trust nor a file that will not open.
      if (hasErrorCode(error, 'untrusted', 'corrupt-file')) return null;
      throw error;
    }
  }
}
