import { PanelLeftOpen } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type { OpenedRepository } from '../../core/service/contract/app';
import { RefList } from '../refs/ref-list';
import { useRefs } from '../refs/store';
import { IconButton } from '../ui/controls';
import { focusViewWhenDrawn } from '../ui/focus';
import { formatCount } from '../ui/format';
import { formatShortcut } from '../ui/shortcut';
import { Split } from '../ui/split';
import { Boundary, Notice } from '../ui/states';
import type { MainView } from './feature';
import { useFeatures } from './features';
import { useIsWhole } from './later';
import { showSidebar, useIsSidebarShown } from './sidebar-state';
import { StatusBar } from './status-bar';
import { showView, useApp } from './store';
import { Toolbar } from './toolbar';
import './workspace.css';

/** The window of an open repository. */
export function Workspace({ repository }: { repository: OpenedRepository }) {
  const hasSidebar = useIsSidebarShown();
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
      <div className="workspace">
        {!hasSidebar && <Rail />}
        <Split
          name="sidebar"
          label="Resize the sidebar"
          orientation="horizontal"
          defaultSize={innerWidth < 1200 ? 196 : 224}
          minSizes={[160, 480]}
          first={hasSidebar && <Sidebar />}
          second={<Views />}
        />
      </div>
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

/** What is left of a sidebar that is hidden: the views, and the way back. */
function Rail() {
  const views = useFeatures((state) => state.views);
  return (
    <nav className="sidebar sidebar-rail" aria-label="Views">
      {views.map((view) => (
        <ViewButton key={view.id} view={view} />
      ))}
      <span className="spacer" />
      <IconButton
        icon={PanelLeftOpen}
        label="Show the sidebar"
        shortcut={'Mod+\\'}
        onClick={() => showSidebar(true)}
      />
    </nav>
  );
}

function ViewButton({ view }: { view: MainView }) {
  const { id, title, order, icon: Icon, useBadge = () => 0 } = view;
  const isShown = useApp((state) => state.viewId === id);
  const badge = useBadge();
  if (badge === 'hidden') return null;
  return (
    <button
      type="button"
      className="sidebar-view"
      title={`${title} (${formatShortcut(`Mod+${order}`)})`}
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
  const main = useRef<HTMLElement>(null);
  // The keyboard would stay behind in the view that was left.
  useEffect(() => focusViewWhenDrawn(main.current!), [viewId]);
  return (
    <main ref={main} className="views">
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
