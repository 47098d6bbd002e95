import * as fs from 'node:fs';
import { join } from 'node:path';
import { compareBytes, type ByteString } from '../../format/bytes';
import { PlaitError, systemErrorCode } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { StatData } from '../../format/index-file/index-entry';
import { describePaths, leadingFolders } from '../../format/path';
import { renameOver } from '../../store/disk/lock-file';
import { lstatIfPresent, statDataOf } from '../../store/disk/stat-data';
import type { Repository } from '../../store/repository';
import type { Change, FileArea } from './changes';
import { AreaView, isFolderState, parseFileState, type FileState } from './file-states';
import type { KeptData } from './kept-data';

interface Draft {
  name: ByteString;
  file: FileState;
  path: string;
}

/**
 * Puts files and folders back exactly. Unlike a checkout it converts nothing, works outside the
 * working tree too, and restores permissions and empty folders. Making one only writes drafts.
 */
export class FileRestorer {
  private readonly view: AreaView;
  private readonly drafts = new Map<ByteString, Draft>();
  private readonly realFolders = new Set<ByteString>();

  constructor(
    repository: Repository,
    private readonly area: FileArea,
    private readonly changes: readonly Change[],
    source: { kept: KeptData; draftFolder: string; throwIfCancelled?: () => void },
  ) {
    this.view = new AreaView(repository, area);
    const folder = fs.mkdtempSync(join(source.draftFolder, 'drafts-'));
    for (const [, name, , after] of changes) {
      source.throwIfCancelled?.();
      const file = parseFileState(after);
      if (!file || file.kind === 'folder') continue;
      if (file.kind === 'unknown') {
        const message = `Plait was stopped before it could note what ${describePaths([name])} became, so this cannot be repeated.`;
        throw new PlaitError('not-found', message);
      }
      const path = join(folder, String(this.drafts.size));
      writeDraft(path, file, source.kept.read(file.id));
      this.drafts.set(name, { name, file, path });
    }
  }

  /** A kill leaves each file old, new or, where it changes from or to a folder, absent. */
  commit(): void {
    const outerFirst = [...this.changes].sort((a, b) => compareBytes(a[1], b[1]));
    for (const change of [...outerFirst].reverse()) this.clear(change);
    for (const [, name, , after] of outerFirst) {
      if (after === null) continue;
      this.makeFoldersAbove(name);
      const draft = this.drafts.get(name);
      if (draft) moveInto(draft, this.view.locate(name));
      else fs.mkdirSync(this.view.locate(name), { recursive: true });
    }
    // Last, since a folder may be read-only.
    for (const [, name, , after] of outerFirst.reverse()) {
      if (isFolderState(after))
        fs.chmodSync(this.view.locate(name), parseFileState(after)!.permissions);
    }
  }

  /** For a file that `commit` wrote with exactly these bytes. */
  statOf(name: ByteString, id: ObjectId): StatData | undefined {
    if (this.drafts.get(name)?.file.id !== id) return undefined;
    return statDataOf(fs.lstatSync(this.view.locate(name), { bigint: true }));
  }

  private clear([, name, state, after]: Change): void {
    const place = this.view.locate(name);
    if (!isFolderState(state)) {
      if (state !== null && !this.drafts.has(name)) fs.unlinkSync(place);
    } else if (this.area === 'git') {
      fs.rmSync(place, { recursive: true });
    } else if (after !== null || this.area !== 'work') {
      for (const folder of this.view.namesAt(name).reverse())
        fs.rmdirSync(this.view.locate(folder));
    } else if (this.view.list(name).length === 0) {
      fs.rmdirSync(place);
    }
  }

  /** Never through a symlink, which a file system that ignores case can put here under another name. */
  private makeFoldersAbove(name: ByteString): void {
    if (this.realFolders.size === 0) fs.mkdirSync(this.view.root, { recursive: true });
    this.realFolders.add('');
    for (const folder of leadingFolders(name).filter((it) => !this.realFolders.has(it))) {
      if (!lstatIfPresent(this.view.locate(folder))?.isDirectory())
        fs.mkdirSync(this.view.locate(folder));
      this.realFolders.add(folder);
    }
  }
}

function writeDraft(
  path: string | Buffer,
  { kind, permissions }: FileState,
  content: Buffer,
): void {
  if (kind === 'link') return fs.symlinkSync(content, path);
  fs.writeFileSync(path, content, { flag: 'wx', mode: 0o600 });
  fs.chmodSync(path, permissions);
}

function moveInto({ path, file }: Draft, place: string | Buffer): void {
  try {
    renameOver(path, place);
  } catch (error) {
    if (systemErrorCode(error) !== 'EXDEV') throw error;
    // The Git folder is on another disk.
    const beside = Buffer.concat([Buffer.from(place), Buffer.from('.plait-draft')]);
    try {
      writeDraft(
        beside,
        file,
        file.kind === 'link' ? fs.readlinkSync(path, 'buffer') : fs.readFileSync(path),
      );
      renameOver(beside, place);
    } catch (failure) {
      if (systemErrorCode(failure) !== 'EEXIST') fs.rmSync(beside, { force: true });
      throw failure;
    }
  }
}
