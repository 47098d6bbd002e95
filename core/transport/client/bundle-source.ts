import { bundlePack, openBundle, verifyBundle } from '../bundles/bundle-file';
import type { TransportScope } from '../scope';
import type { FetchSource } from './source';

export function bundleSource(scope: TransportScope, path: string): FetchSource {
  const bundle = openBundle(path);
  return {
    hash: bundle.hash,
    listRefs: () => ({ refs: bundle.refs }),
    deliver(repository, { deepening }) {
      if (deepening) scope.onWarning?.('A bundle is taken whole, so the depth is ignored.');
      verifyBundle(repository, bundle);
      return { pack: bundlePack(bundle), shallow: [], unshallow: [] };
    },
    close: () => undefined,
  };
}
