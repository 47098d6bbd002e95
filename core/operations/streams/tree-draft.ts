import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { badStream } from '../../format/import-stream';
import type { StoredFile } from '../../format/index-file/index-entry';
import { formatTree, maxTreeDepth, Mode, parseTree } from '../../format/tree';
import type { ImportedObjects } from './imported-objects';

interface Node {
  mode: number;
  /** For a changed folder, what it was before, if anything. */
  id: ObjectId | null;
  isChanged?: boolean;
  children?: Map<ByteString, Node>;
}

const newFolder = (): Node => ({ mode: Mode.tree, id: null, isChanged: true, children: new Map() });

/** A tree that is being edited. Folders are read when entered, and written when asked for. */
export class TreeDraft {
  private root: Node;

  constructor(
    private readonly objects: ImportedObjects,
    tree: ObjectId | null,
  ) {
    this.root = tree ? { mode: Mode.tree, id: tree } : newFolder();
  }

  get(path: ByteString): StoredFile | null {
    let node: Node | undefined = this.root;
    for (const name of path ? path.split('/') : []) {
      node = node?.mode === Mode.tree ? this.childrenOf(node).get(name) : undefined;
    }
    return node ? { mode: node.mode, id: this.store(node) } : null;
  }

  /** Whatever is in the way goes. */
  set(path: ByteString, { mode, id }: StoredFile): void {
    if (path === '') {
      if (mode !== Mode.tree) throw badStream('Only a folder can be the top of the tree.');
      this.root = { mode, id };
      return;
    }
    const names = path.split('/');
    if (names.length > maxTreeDepth) throw badStream('The path is nested too deeply.');
    let folder = this.root;
    for (const [depth, name] of names.entries()) {
      const children = this.childrenOf(folder);
      const there = children.get(name);
      folder.isChanged = true;
      if (depth === names.length - 1) folder = { mode, id };
      else folder = there?.mode === Mode.tree ? there : newFolder();
      children.set(name, folder);
    }
  }

  /** Folders that this empties go too. */
  remove(path: ByteString): void {
    if (path === '') this.root = { ...newFolder(), id: this.root.id };
    else this.removeFrom(this.root, path.split('/'));
  }

  /** Every path of a file, in folders that `enters` accepts. */
  *paths(
    enters: (name: ByteString) => boolean,
    folder = this.root,
    base = '',
  ): Generator<ByteString> {
    for (const [name, node] of this.childrenOf(folder)) {
      if (node.mode !== Mode.tree) yield base + name;
      else if (enters(name)) yield* this.paths(enters, node, `${base}${name}/`);
    }
  }

  save(): ObjectId {
    return this.store(this.root);
  }

  private removeFrom(folder: Node, [name, ...below]: ByteString[]): boolean {
    const children = this.childrenOf(folder);
    const node = children.get(name);
    if (!node) return false;
    if (below.length > 0 && (node.mode !== Mode.tree || !this.removeFrom(node, below)))
      return false;
    if (below.length === 0 || node.children?.size === 0) children.delete(name);
    return (folder.isChanged = true);
  }

  private childrenOf(folder: Node): Map<ByteString, Node> {
    const { id } = folder;
    return (folder.children ??= new Map(
      parseTree(this.objects.read(id!), id!).map(({ name, mode, id }) => [name, { mode, id }]),
    ));
  }

  private store(node: Node): ObjectId {
    if (node.isChanged) {
      const entries = [...this.childrenOf(node)].map(([name, child]) => ({
        name,
        mode: child.mode,
        id: this.store(child),
      }));
      node.id = this.objects.add('tree', formatTree(entries), node.id);
      node.isChanged = false;
    }
    return node.id!;
  }
}
