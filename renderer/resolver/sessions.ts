import { call, onEvent } from '../api/client';
import { callTrusted } from '../operations/trust';
import { announceWritten, onWritten } from '../operations/written';
import { FileSession } from './file-session';
import { useConflicts } from './store';

/** The file that is shown, and any other whose edits could not be saved. */
const sessions = new Map<string, FileSession>();

export function sessionOf(path: string): FileSession {
  const session =
    sessions.get(path) ??
    new FileSession({
      async open() {
        const file = await callTrusted('conflicts.open', { path });
        return { file, sides: useConflicts.getState().sides };
      },
      version: () => call('conflicts.version', { path }),
      async save(content, version, follows) {
        const { result } = await callTrusted('conflicts.save', { path, content, version, follows });
        void announceWritten();
        return result;
      },
    });
  sessions.set(path, session);
  return session;
}

/** So that an operation on whole files comes after the last keystroke, and can be undone to it. */
export function saveSessions(): Promise<unknown> {
  return Promise.all([...sessions.values()].map((session) => session.save()));
}

async function release(path: string, session: FileSession): Promise<void> {
  const isListed = useConflicts.getState().files.some((file) => file.path === path);
  if (isListed && !(await session.save())) return;
  if (useConflicts.getState().selected === path || sessions.get(path) !== session) return;
  sessions.delete(path);
  session.close();
}

function checkShown(): void {
  void sessions.get(useConflicts.getState().selected ?? '')?.check();
}

useConflicts.subscribe(({ selected, files }, earlier) => {
  if (selected === earlier.selected && files === earlier.files) return;
  for (const [path, session] of sessions) if (path !== selected) void release(path, session);
  checkShown();
});
onWritten(checkShown);
onEvent('worktree-changed', ({ paths }) => {
  const shown = `${useConflicts.getState().selected}/`;
  if (paths === 'everything' || paths.some((path) => shown.startsWith(`${path}/`))) checkShown();
});
window.addEventListener('focus', checkShown);
