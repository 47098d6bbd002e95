import './ui/base.css';
import { lazy, Suspense } from 'react';
import { createRoot } from 'react-dom/client';
import { bindKeyboard, bindNativeMenu } from './actions/bindings';
import { enableRepositoryActions, registerActions } from './actions/registry';
import { onEvent } from './api/client';
import { startup } from './api/startup';
import { appActions } from './app/actions';
import { features } from './app/features';
import { useApp } from './app/store';
import { followAppearance } from './app/theme';
import { Workspace } from './app/workspace';
import { firstViewOrTimeout } from './history/store';
import { Dialogs } from './ui/dialog';
import { Boundary } from './ui/states';
import { notify, Toasts } from './ui/toasts';
import { DropTarget } from './welcome/drop-target';
import { Welcome } from './welcome/welcome';

const MergeToolWindow = lazy(() => import('./resolver/mergetool-window'));

function App() {
  const repository = useApp((state) => state.repository);
  return (
    <Boundary>
      {startup.isMergeTool ? (
        <Suspense>
          <MergeToolWindow />
        </Suspense>
      ) : (
        <>
          <title>{repository ? `${repository.name} — Plait` : 'Plait'}</title>
          {repository ? <Workspace repository={repository} /> : <Welcome />}
        </>
      )}
      <Dialogs />
      <Toasts />
      <DropTarget />
    </Boundary>
  );
}

function startFeatures(): void {
  enableRepositoryActions();
  for (const feature of features) feature.start?.();
}

followAppearance();
registerActions([...appActions, ...features.flatMap(({ actions = [] }) => actions)]);
if (startup.repository) startFeatures();
onEvent('repository-opened', (repository) => {
  if (useApp.getState().repository) return;
  useApp.setState({ repository });
  startFeatures();
});
for (const name of ['engine-restarted', 'disconnected'] as const) {
  // The merge tool ends on purpose, and says so itself.
  if (!startup.isMergeTool) onEvent(name, ({ message }) => notify({ message, isFailure: true }));
}
bindKeyboard();
if (startup.host === 'electron') bindNativeMenu();
// Drawing the frame first would hold up the replies that bring the rows, and draw it twice.
if (startup.repository) await firstViewOrTimeout();
createRoot(document.getElementById('root')!).render(<App />);
