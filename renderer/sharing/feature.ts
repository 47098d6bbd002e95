import { CircleStop, Copy, Package, RadioTower } from 'lucide-react';
import { createElement, lazy, Suspense } from 'react';
import type { RefSummary } from '../../core/service/contract/refs';
import { defineAction } from '../actions/action';
import type { Feature } from '../app/feature';
import { useRefs } from '../refs/store';
import { copyText } from '../ui/clipboard';
import { cloneCommandOf, useShare } from './store';

const ShareBanner = lazy(() => import('./share-banner'));
const share = () => useShare.getState().share;
const askToBundle = async (ref?: RefSummary) => (await import('./bundle-dialog')).askToBundle(ref);
const inMenu = { menu: 'repository', group: '7-share' } as const;

export default {
  Banner() {
    const shown = useShare((state) => state.share);
    return shown && createElement(Suspense, null, createElement(ShareBanner, { share: shown }));
  },
  actions: [
    defineAction({
      ...inMenu,
      id: 'share.start',
      title: 'Share This Repository…',
      icon: RadioTower,
      when: () => !share(),
      run: async () => (await import('./share-dialog')).askToShare(),
    }),
    defineAction({
      ...inMenu,
      id: 'share.copy',
      title: 'Copy the Shared Clone Command',
      icon: Copy,
      when: () => !!share(),
      run: () => copyText(cloneCommandOf(share()!), 'the clone command'),
    }),
    defineAction({
      ...inMenu,
      id: 'share.stop',
      title: 'Stop Sharing',
      icon: CircleStop,
      when: () => !!share(),
      run: () => share()?.stop(),
    }),
    defineAction({
      ...inMenu,
      id: 'bundle.save',
      title: 'Save as Bundle…',
      icon: Package,
      when: () => useRefs.getState().refs.length > 0,
      run: () => askToBundle(),
    }),
    defineAction({
      id: 'ref.saveBundle',
      on: 'ref',
      title: 'Save This Branch or Tag as a Bundle…',
      titleFor: () => 'Save as Bundle…',
      icon: Package,
      group: '7-m-export/Export',
      when: ({ kind, leadsTo }) => kind !== 'remote' && !leadsTo,
      run: askToBundle,
    }),
  ],
} satisfies Feature;
