import type { ArchiveEntry } from '../../format/archive/entry';
import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { Index } from '../../format/index-file/index-state';
import { assertSafePath } from '../../format/path';
import { everyPath, type Pathspec } from '../../format/patterns/pathspec';
import { isRegularFile, Mode, type TreeEntry } from '../../format/tree';
import { parentsOf } from '../../history/ancestry';
import { Lookups } from '../../history/pretty/lookups';
import { compileTemplate } from '../../history/pretty/template';
import { Attributes } from '../../store/attributes';
import { countTreeEntries } from '../../store/index-tree';
import type { Programs } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import { Converter } from '../converter';
import { Filters } from '../filters';

export interface ArchiveScope {
  repository: Repository;
  programs: Programs;
  onWarning?: (message: string) => void;
  throwIfCancelled?: () => void;
}

export interface ArchiveContent {
  tree: ObjectId;
  commit: ObjectId | null;
  /** Becomes the top of the archive. The attributes of the folders above it still apply. */
  folder?: ByteString;
  /** From the top of the tree. */
  pathspec?: Pathspec;
  prefix?: ByteString;
  usesWorkingAttributes?: boolean;
}

const nothing = Buffer.alloc(0);

/** Expands `$Format:...$` as `export-subst` asks. */
function substituter(repository: Repository, id: ObjectId) {
  const lookups = new Lookups(repository, {});
  const listed = { id, parents: parentsOf(repository, id) };
  let hasDescribed = false;
  // As in Git, one description to an archive, since each can walk all of history.
  const rationed = (placeholder: string) =>
    hasDescribed ? `%${placeholder}` : ((hasDescribed = true), placeholder);
  return (content: Buffer) =>
    toBuffer(
      content.toString('latin1').replace(/\$Format:([^$]*)\$/g, (_, format: string) => {
        const template = format.replace(/%%|%\(describe[^)]*\)/g, (it) =>
          it === '%%' ? it : rationed(it),
        );
        return compileTemplate(template, lookups)(listed);
      }),
    );
}

/** What is wanted, in order, with a folder only if something in it is. Names are whole paths. */
function* wantedEntries(
  repository: Repository,
  { tree, pathspec = everyPath }: Pick<ArchiveContent, 'tree' | 'pathspec'>,
  base: ByteString,
  isIgnored: (path: ByteString, isFolder: boolean) => boolean,
): Generator<TreeEntry> {
  const entered: TreeEntry[] = [];
  function* walk(id: ObjectId, folder: ByteString): Generator<TreeEntry> {
    for (const entry of repository.objects.readTree(id)) {
      const name = folder + entry.name;
      if (entry.mode !== Mode.tree) {
        const isSubmodule = entry.mode === Mode.submodule;
        if (!pathspec.matches(name, isSubmodule)) continue;
        yield* entered.splice(0);
        if (!isIgnored(name, isSubmodule)) yield { ...entry, name };
      } else if (pathspec.mayMatchInside(name) && !isIgnored(name, true)) {
        entered.push({ ...entry, name });
        yield* walk(entry.id, `${name}/`);
        entered.pop();
      }
    }
  }
  yield* walk(tree, base);
}

/** Checks the request at once, and gives the entries as they are pulled, converted as for a checkout. */
export function archiveEntries(
  scope: ArchiveScope,
  content: ArchiveContent,
): Iterable<ArchiveEntry> {
  const { repository, programs, onWarning = () => {} } = scope;
  const { objects } = repository;
  const { commit, pathspec, prefix = '' } = content;
  const folder = content.folder?.replace(/\/$/, '') ?? '';
  const top = folder
    ? objects.entryAt(content.tree, folder)
    : { mode: Mode.tree, id: content.tree };
  if (top?.mode !== Mode.tree) {
    throw new PlaitError('not-found', `There is no folder '${toDisplayText(folder)}' to export.`);
  }
  countTreeEntries(objects, top.id);
  const base = folder && `${folder}/`;
  const list = (isIgnored: (path: ByteString, isFolder: boolean) => boolean) =>
    wantedEntries(repository, { tree: top.id, pathspec }, base, isIgnored);
  if (pathspec && !pathspec.isEmpty) {
    const [stray] = pathspec.unmatched([...list(() => false)].map(({ name }) => name));
    if (stray) {
      throw new PlaitError(
        'bad-pathspec',
        `'${toDisplayText(stray.path)}' matches nothing to export.`,
      );
    }
  }
  const attributes = new Attributes(
    repository,
    content.usesWorkingAttributes ? { from: 'worktree' } : { from: 'tree', tree: content.tree },
  );
  return (function* () {
    const filters = new Filters(repository, programs, scope);
    const converter = new Converter(repository, attributes, Index.empty, filters, onWarning);
    const substitute = commit && substituter(repository, commit);
    const isIgnored = (path: ByteString, isFolder: boolean) =>
      attributes.of(path, isFolder).get('export-ignore') === true;
    try {
      if (prefix.endsWith('/')) {
        yield { path: prefix.replace(/\/+$/, '/'), mode: Mode.tree, id: top.id, content: nothing };
      }
      for (const { name, mode, id } of list(isIgnored)) {
        scope.throwIfCancelled?.();
        assertSafePath(name, mode);
        const isFolder = mode === Mode.tree || mode === Mode.submodule;
        let bytes = isFolder ? nothing : objects.readBlob(id);
        if (isRegularFile(mode)) {
          bytes = converter.toWorkingFile(name, bytes);
          if (substitute && attributes.of(name).get('export-subst') === true)
            bytes = substitute(bytes);
        }
        yield {
          path: prefix + name.slice(base.length) + (isFolder ? '/' : ''),
          mode,
          id,
          content: bytes,
        };
      }
    } finally {
      filters.close();
    }
  })();
}
