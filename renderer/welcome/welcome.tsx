import { FolderGit2, X } from 'lucide-react';
import { useEffect } from 'react';
import iconUrl from '../../assets/icon.svg';
import { displayLine, revealControls } from '../../core/service/model/text';
import { ActionButton } from '../actions/action-button';
import { currentActions } from '../actions/registry';
import { startup } from '../api/startup';
import { Button, IconButton } from '../ui/controls';
import { Notice } from '../ui/states';
import { forgetRecent, openRecent, refreshRecent, useRecent } from './recent';
import './welcome.css';

const usualWays = ['app.open', 'app.clone', 'app.newRepository'];

export function Welcome() {
  const recent = useRecent((state) => state.repositories);
  useEffect(refreshRecent, []);
  const ways = currentActions().filter(
    ({ group, action }) => group === '1-open' && action.id !== 'app.newWindow',
  );
  const placeOf = (id: string) => [...usualWays, id].indexOf(id);
  ways.sort((a, b) => placeOf(a.action.id) - placeOf(b.action.id));
  return (
    <main className="welcome">
      <header>
        <img src={iconUrl} alt="" width={88} height={88} draggable={false} />
        <h1>Plait</h1>
        <p className="muted">Every strand of your history, in one window.</p>
      </header>
      {startup.failure && <Notice tone="warning">{revealControls(startup.failure.message)}</Notice>}
      <div className="welcome-actions">
        {ways.map(({ title, icon, run }, nth) => (
          <Button
            key={title}
            size="large"
            variant={nth === 0 ? 'primary' : 'default'}
            icon={icon}
            onClick={run}
          >
            {title}
          </Button>
        ))}
      </div>
      {startup.host === 'electron' && (
        <p className="muted welcome-hint">Or drop a folder on this window.</p>
      )}
      {recent.length > 0 && (
        <section aria-labelledby="recent-heading">
          <h2 id="recent-heading">Recent</h2>
          <ul className="welcome-recent">
            {recent.map(({ name, path }) => (
              <li key={path}>
                <button type="button" onClick={() => openRecent(path)}>
                  <FolderGit2 size={16} aria-hidden />
                  <strong className="truncate">{displayLine(name)}</strong>
                  <span className="truncate spacer muted">{displayLine(path)}</span>
                </button>
                <IconButton
                  size="small"
                  icon={X}
                  label={`Remove ${name} from this list`}
                  onClick={() => forgetRecent(path)}
                />
              </li>
            ))}
          </ul>
        </section>
      )}
      <footer className="muted">
        Version {startup.version}
        <ActionButton id="app.settings" />
      </footer>
    </main>
  );
}
