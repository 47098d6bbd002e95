import './ui/base.css';
import { lazy, Suspense } from 'react';
import { createRoot } from 'react-dom/client';
import { startup } from './api/startup';
import { later } from './app/later';
import { launch } from './app/launch';
import { useApp } from './app/store';
import { followAppearance } from './app/theme';
import { Workspace } from './app/workspace';
import { followTextSize } from './settings/text-size';
import { Dialogs } from './ui/dialog';
import { Boundary } from './ui/states';
import { Toasts } from './ui/toasts';

const MergeToolWindow = lazy(() => import('./resolver/mergetool-window'));
const DropTarget = later(async () => (await import('./welcome/drop-target')).DropTarget);
const LostRepository = later(async () => (await import('./app/lost-repository')).LostRepository);
const Welcome = later(async () => (await import('./welcome/welcome')).Welcome);

function App() {
  const repository = useApp((state) => state.repository);
  const loss = useApp((state) => state.loss);
  return (
    <Boundary>
      {startup.isMergeTool ? (
        <Suspense>
          <MergeToolWindow />
        </Suspense>
      ) : (
        <>
          <title>{repository ? `${repository.name} — Plait` : 'Plait'}</title>
          {!repository && <Welcome />}
          {repository && !loss && <Workspace repository={repository} />}
          {repository && loss && <LostRepository repository={repository} loss={loss} />}
        </>
      )}
      <Dialogs />
      <Toasts />
      <DropTarget />
    </Boundary>
  );
}

followAppearance();
followTextSize();
void launch(() => createRoot(document.getElementById('root')!).render(<App />));
