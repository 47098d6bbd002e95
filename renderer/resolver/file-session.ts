import { createStore } from 'zustand';
import type {
  OpenedConflict,
  SavedContent,
  SideNames,
} from '../../core/service/contract/conflicts';
import type { Failure } from '../../core/service/contract/values';
import { describeFailure } from '../ui/failure';
import { MergeEditor } from './editor/merge-editor';

/** Where a file comes from: a repository, or the arguments of `plait mergetool`. */
interface FileSource {
  open(): Promise<{ file: OpenedConflict; sides: SideNames }>;
  version(): Promise<string>;
  /** Gives the new version. Without `version`, it replaces whatever is on disk. */
  save(content: SavedContent, version?: string, follows?: SavedContent): Promise<string>;
}

interface SessionState {
  opened: { file: OpenedConflict; sides: SideNames; editor: MergeEditor | null } | null;
  failure: Failure | null;
  /** Why the edits are not on disk. With `changed-meanwhile`, the user must pick a version. */
  unsaved: Failure | null;
}

const typingPause = 400;

/** One open file: keeps the editor and the disk in step, and never overwrites an outside edit. */
export class FileSession {
  readonly store = createStore<SessionState>(() => ({
    opened: null,
    failure: null,
    unsaved: null,
  }));
  version?: string;
  private isDirty = false;
  /** What is on its way to the disk. */
  private sent?: SavedContent;
  private timer?: ReturnType<typeof setTimeout>;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly source: FileSource) {
    void this.reload();
  }

  get editor(): MergeEditor | null {
    return this.store.getState().opened?.editor ?? null;
  }

  /** Drops whatever has not been saved. */
  reload(): Promise<void> {
    return this.inTurn(() => this.load());
  }

  /** Follows a change on disk, unless that would cost edits made here. */
  check(): Promise<void> {
    return this.inTurn(async () => {
      const version = await this.source.version().catch(() => this.version);
      if (version === this.version) return;
      await (this.isDirty ? this.write(this.version) : this.load({ keepsEdits: true }));
    });
  }

  /** True once the disk has what the editor shows. */
  save({ always = false, overwrites = false } = {}): Promise<boolean> {
    clearTimeout(this.timer);
    return this.inTurn(async () => {
      if (this.isDirty || always) await this.write(overwrites ? undefined : this.version);
      return this.store.getState().unsaved === null;
    });
  }

  /** A page that is closing hears no more answers, so this cannot wait for its turn. */
  saveAtOnce(): void {
    if (this.isDirty) void this.write(this.version);
  }

  close(): void {
    this.editor?.destroy();
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work);
    this.queue = done;
    return done;
  }

  private async load({ keepsEdits = false } = {}): Promise<void> {
    try {
      const { file, sides } = await this.source.open();
      if (keepsEdits && this.isDirty) return await this.write(this.version);
      const earlier = this.editor;
      const editor =
        file.text && new MergeEditor(file.path, file.text, sides, this.edited, earlier?.place);
      [this.version, this.isDirty] = [file.version, false];
      this.store.setState({ opened: { file, sides, editor }, failure: null, unsaved: null });
      earlier?.destroy();
    } catch (error) {
      this.store.setState({ failure: describeFailure(error) });
    }
  }

  private readonly edited = (isTyping: boolean) => {
    this.isDirty = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.save(), isTyping ? typingPause : 0);
  };

  private async write(version: string | undefined): Promise<void> {
    const { editor } = this;
    if (!editor) return;
    this.isDirty = false;
    const follows = this.sent;
    this.sent = { text: editor.result, format: editor.text.format };
    try {
      this.version = await this.source.save(this.sent, version, follows);
      this.store.setState({ unsaved: null });
    } catch (error) {
      this.isDirty = true;
      this.store.setState({ unsaved: describeFailure(error) });
    }
    this.sent = undefined;
  }
}
