import { asciiLowerCase, type ByteString } from '../format/bytes';
import type { IndexEntry } from '../format/index-file/index-entry';
import type { Index } from '../format/index-file/index-state';
import { baseName, parentOf } from '../format/path';
import { Mode } from '../format/tree';

type TrackedKind = 'file' | 'folder' | 'submodule';

const foldedPaths = new WeakMap<readonly IndexEntry[], Map<ByteString, ByteString>>();

/** Tells what the index knows of paths found on disk, whose case may differ from its own. */
export class TrackedNames {
  constructor(
    private readonly index: Index,
    private readonly ignoreCase: boolean,
  ) {}

  /** The path with each part that the index has spelled as it is there. */
  spell(path: ByteString): ByteString {
    if (!this.ignoreCase || path === '' || this.index.has(path)) return path;
    const known = this.spellings().get(asciiLowerCase(path));
    if (known !== undefined) return known;
    return path.includes('/') ? `${this.spell(parentOf(path))}/${baseName(path)}` : path;
  }

  kindOf(diskPath: ByteString): TrackedKind | undefined {
    const path = this.spell(diskPath);
    const entries = this.index.entriesAt(path);
    if (entries.some(({ mode }) => mode === Mode.submodule)) return 'submodule';
    if (entries.length > 0) return 'file';
    return this.index.hasFolder(path) ? 'folder' : undefined;
  }

  /** The names of the files right in a folder, exactly as spelled: most of what a walk meets. */
  filesIn(folder: ByteString): Set<ByteString> {
    const names = new Set<ByteString>();
    const nameStart = folder === '' ? 0 : folder.length + 1;
    for (let [at, end] = this.index.rangeUnder(folder); at < end;) {
      const { path } = this.index.entries[at++];
      const nameEnd = path.indexOf('/', nameStart);
      if (nameEnd < 0) names.add(path.slice(nameStart));
      else at = this.index.positionOf(`${path.slice(0, nameEnd)}0`);
    }
    return names;
  }

  private spellings(): Map<ByteString, ByteString> {
    let spellings = foldedPaths.get(this.index.entries);
    if (spellings) return spellings;
    foldedPaths.set(this.index.entries, (spellings = new Map<ByteString, ByteString>()));
    for (const entry of this.index.entries) {
      let folded = asciiLowerCase(entry.path);
      for (; folded !== '' && !spellings.has(folded); folded = parentOf(folded)) {
        spellings.set(folded, entry.path.slice(0, folded.length));
      }
    }
    return spellings;
  }
}
