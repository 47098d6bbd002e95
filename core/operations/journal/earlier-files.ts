import type { ByteString } from '../../format/bytes';
import { Mode } from '../../format/tree';
import type { Worktree } from '../../worktree/worktree';
import { reversed, type Step } from './changes';
import { entryFolderOf, readStep } from './entries';
import { AreaView, parseFileState } from './file-states';
import { withKeptData, type KeptData } from './kept-data';

/** The working files that replaying a step would write, and that no commit has. */
export function uncommittedFilesOf({ changes }: Step, kept: KeptData) {
  return changes.flatMap(([area, path, , state]) => {
    const file = area === 'work' ? parseFileState(state) : null;
    return file?.kind === 'file' && kept.has('content', file.id) ? { path, state, ...file } : [];
  });
}

/** `a.earlier.txt`, then `a.earlier-2.txt`: the extension stays, for the editor's sake. */
function freeNameBeside(view: AreaView, path: ByteString): ByteString {
  for (let nth = 1; ; nth++) {
    const name = path.replace(/((?<=[^/])\.[^./]+)?$/, `.earlier${nth > 1 ? `-${nth}` : ''}$&`);
    if (!view.stat(name)) return name;
  }
}

/** For a step that later work keeps from being undone: puts what it destroyed beside that work. */
export function saveEarlierFiles({ repository, files }: Worktree, id: string): ByteString[] {
  const view = new AreaView(repository, 'work');
  return withKeptData(repository, entryFolderOf(repository, id), (kept) => {
    const writes = uncommittedFilesOf(reversed(readStep(repository, id)), kept)
      .filter(({ path, state }) => view.stateOf(path) !== state)
      .map((file) => ({
        path: freeNameBeside(view, file.path),
        mode: Mode.file,
        permissions: file.permissions & 0o777,
        content: () => kept.read(file.id),
      }));
    files.apply({ writes });
    return writes.map(({ path }) => path);
  });
}
