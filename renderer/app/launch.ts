import { flushSync } from 'react-dom';
import { enableRepositoryActions, registerActions } from '../actions/registry';
import { call, onEvent } from '../api/client';
import { startup } from '../api/startup';
import historyFeature from '../history/feature';
import { showGlimpse } from '../history/loading';
import refsFeature from '../refs/feature';
import { useRefs } from '../refs/store';
import { storedHiddenRefs } from '../refs/visibility';
import type { Feature } from './feature';
import { useFeatures, viewsOf } from './features';
import { loadLaterParts, useIsWhole } from './later';
import { useApp } from './store';

/** A longer wait for the first rows would be noticed more than a frame drawn without them. */
const patienceMilliseconds = 400;

const started = new Set<Feature>();

const after = (milliseconds: number) =>
  new Promise<null>((resolve) => setTimeout(resolve, milliseconds, null));

/** Draws the newest commits, and only then loads the rest of the window. */
export async function launch(draw: () => void): Promise<void> {
  const show = () => {
    flushSync(draw);
    // Only a lost connection can fail this, and that has an event of its own.
    call('app.showWindow', {}).catch(() => {});
  };
  onEvent('repository-opened', (repository) => {
    if (useApp.getState().repository) return;
    useApp.setState({ repository });
    startFeatures();
  });

  onEvent('repository-lost', () => enableRepositoryActions(false));

  addFeatures([historyFeature, refsFeature]);
  const hasRows = await prepareFirstFrame();
  if (hasRows) {
    show();
    await frameDrawn();
  }
  startFeatures();

  const [{ allFeatures, bindWindow }] = await Promise.all([import('./rest'), loadLaterParts()]);
  addFeatures(allFeatures);
  startFeatures();
  bindWindow();
  flushSync(() => useIsWhole.setState(true, true));
  if (!hasRows) show();
  document.body.removeAttribute('aria-busy');
}

function addFeatures(features: Feature[]): void {
  const known = useFeatures.getState().features;
  const added = features.filter((feature) => !known.includes(feature));
  registerActions(added.flatMap(({ actions = [] }) => actions));
  useFeatures.setState({ features, views: viewsOf(features) });
}

function startFeatures(): void {
  if (!useApp.getState().repository) return;
  enableRepositoryActions(!useApp.getState().loss);
  for (const feature of useFeatures.getState().features) {
    if (!started.has(feature)) feature.start?.();
    started.add(feature);
  }
}

/** The font comes first too, so that the frame is laid out once. */
async function prepareFirstFrame(): Promise<boolean> {
  if (startup.repository?.args.length !== 0) return false;
  const gathering = Promise.all([
    call('history.glimpse', { hidden: storedHiddenRefs() }),
    document.fonts.load('13px "Inter Variable"'),
  ]);
  // Reading the whole history meets any trouble again, and explains it.
  const gathered = await Promise.race([gathering.catch(() => null), after(patienceMilliseconds)]);
  const glimpse = gathered?.[0];
  if (!glimpse?.view.rowCount) return false;
  useRefs.setState(glimpse.refs);
  showGlimpse(glimpse.view, glimpse.page);
  return true;
}

function frameDrawn(): Promise<unknown> {
  const frame = new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  // A tab in the background draws no frames.
  return Promise.race([frame, after(patienceMilliseconds)]);
}
