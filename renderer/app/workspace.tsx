import type { OpenedRepository } from '../../core/service/contract/app';
import { usePreference } from '../api/preferences';
import { RefList } from '../refs/ref-list';
import { useRefs } from '../refs/store';
import { formatCount } from '../ui/format';
import { Split } from '../ui/split';
import { Boundary, Notice } from '../ui/states';
import type { MainView } from './feature';
import { useFeatures } from './features';
import { useIsWhole } from './later';
import { StatusBar } from './status-bar';
import { showView, useApp } from './store';
import { Toolbar } from './toolbar';
import './workspace.css';

/** The window of an open repository. */
export function Workspace({ repository }: { repository: OpenedRepository }) {
  const [isSidebarHidden] = usePreference('sidebar.hidden', false);
  const failure = useRefs((state) => state.failure);
  const features = useFeatures((state) => state.features);
  return (
    <div className="column">
      <Toolbar repository={repository} />
      {failure && (
        <Notice flush tone="danger">
          {failure.message}
        </Notice>
      )}
      {features.map(({ Banner }, nth) => Banner && <Banner key={nth} />)}
      <Split
        name="sidebar"
        label="Resize the sidebar"
        orientation="horizontal"
        defaultSize={224}
        minSizes={[160, 480]}
        first={!isSidebarHidden && <Sidebar />}
        second={<Views />}
      />
      <StatusBar />
    </div>
  );
}

function Sidebar() {
  const views = useFeatures((state) => state.views);
  const List = useApp(({ viewId }) => views.find(({ id }) => id === viewId)?.Sidebar ?? RefList);
  // The views that are still loading would push the refs down.
  if (!useIsWhole()) return <div className="column sidebar" />;
  return (
    <nav className="column sidebar" aria-label="Sidebar">
      <div className="sidebar-views">
        {views.map((view) => (
          <ViewButton key={view.id} view={view} />
        ))}
      </div>
      <List />
    </nav>
  );
}

function ViewButton({ view: { id, title, icon: Icon, useBadge = () => 0 } }: { view: MainView }) {
  const isShown = useApp((state) => state.viewId === id);
  const badge = useBadge();
  if (badge === 'hidden') return null;
  return (
    <button
      type="button"
      className="sidebar-view"
      aria-current={isShown && 'page'}
      onClick={() => showView(id)}
    >
      <Icon size={15} aria-hidden />
      <span className="spacer">{title}</span>
      {badge > 0 && <span className="sidebar-badge">{formatCount(badge)}</span>}
    </button>
  );
}

/** History stays laid out under the others, so that it keeps its place and follows changes. */
function Views() {
  const viewId = useApp((state) => state.viewId);
  const { features, views } = useFeatures();
  return (
    <main className="views">
      {views.map(
        ({ id, Content }) =>
          (id === viewId || id === 'history') && (
            <div key={id} className="view" data-view={id} inert={id !== viewId}>
              <Boundary>
                <Content />
              </Boundary>
              {id === 'history' &&
                features.map(({ SidePanel }, nth) => SidePanel && <SidePanel key={nth} />)}
            </div>
          ),
      )}
    </main>
  );
}
