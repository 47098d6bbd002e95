import react from '@vitejs/plugin-react';
import { fileURLToPath } from 'node:url';
import { defineConfig, type EnvironmentOptions } from 'vite';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Everything that runs on Node is CommonJS for Node 18, the oldest that we run on in Electron. */
function nodeBundle(name: string, entry: string, banner = ''): EnvironmentOptions {
  return {
    consumer: 'server',
    resolve: { noExternal: true, external: ['electron'] },
    build: {
      outDir: here(`dist/${name}`),
      emptyOutDir: true,
      target: 'node18',
      rolldownOptions: {
        input: { index: here(entry) },
        // Optional native add-ons of `ws`.
        external: ['bufferutil', 'utf-8-validate'],
        output: {
          format: 'cjs',
          strict: true,
          entryFileNames: '[name].cjs',
          chunkFileNames: '[name]-[hash].cjs',
          dynamicImportInCjs: false,
          postBanner: (chunk) => (chunk.isEntry ? banner : ''),
        },
      },
    },
  };
}

const shebang = '#!/usr/bin/env node';

export default defineConfig({
  root: here('renderer'),
  base: './',
  publicDir: false,
  cacheDir: here('node_modules/.vite/page'),
  plugins: [react()],
  // Syntax colour runs in a worker that imports each language when it is needed.
  worker: { format: 'es' },
  build: { reportCompressedSize: false, chunkSizeWarningLimit: 1500 },
  environments: {
    client: {
      build: {
        outDir: here('dist/renderer'),
        emptyOutDir: true,
        target: ['chrome114', 'firefox115', 'safari16.4'],
        modulePreload: { polyfill: false },
        // The content security policy takes fonts from files only.
        assetsInlineLimit: 0,
      },
    },
    main: nodeBundle('main', 'electron/desktop/main.ts'),
    preload: nodeBundle('preload', 'electron/desktop/preload.ts'),
    thread: nodeBundle('thread', 'electron/thread/main.ts'),
    plait: nodeBundle('plait', 'electron/launcher/main.ts', shebang),
    plait_git: nodeBundle('plait-git', 'core/cli/main.ts', shebang),
  },
});
