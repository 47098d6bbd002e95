import react from '@vitejs/plugin-react';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, type EnvironmentOptions, type Plugin } from 'vite';
import { noteBundledPackages, shipLicences } from './electron/scripts/licences.js';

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
      emitAssets: true,
      rolldownOptions: {
        input: { index: here(entry) },
        // Optional native add-ons of `ws`.
        external: ['bufferutil', 'utf-8-validate'],
        output: {
          format: 'cjs',
          strict: true,
          comments: { legal: true, annotation: false, jsdoc: false },
          entryFileNames: '[name].cjs',
          chunkFileNames: '[name].cjs',
          dynamicImportInCjs: false,
          postBanner: (chunk) => (chunk.isEntry ? banner : ''),
        },
      },
    },
  };
}

/** iconv-lite requires its large tables only when needed. Bundled, each thread would parse them. */
const lazyEncodingTables: Plugin = {
  name: 'lazy-encoding-tables',
  enforce: 'pre',
  resolveId: {
    filter: { id: /^\.\/tables\/.*\.json$/ },
    handler(id, importer) {
      if (!importer?.includes('iconv-lite')) return null;
      const source = readFileSync(join(dirname(importer), id));
      this.emitFile({ type: 'asset', fileName: basename(id), source });
      return { id: `./${basename(id)}`, external: true };
    },
  },
};

/** Most runs meet only UTF-8, so these get files of their own, which load when first used. */
const lazyLibraries: Plugin = {
  name: 'lazy-libraries',
  enforce: 'pre',
  applyToEnvironment: ({ config }) => config.consumer === 'server',
  resolveId: {
    filter: { id: /^(iconv-lite|chardet|\.\/lazy-[\w-]+\.cjs)$/ },
    handler(id, importer) {
      if (importer?.startsWith('\0lazy:')) return { id, external: true };
      return importer?.includes('node_modules') ? null : `\0lazy:${id}`;
    },
  },
  load: {
    filter: { id: /^\0lazy:/ },
    async handler(id) {
      const name = id.slice('\0lazy:'.length);
      const fileName = `lazy-${name}.cjs`;
      const library = await this.resolve(name, here('node_modules/_'));
      this.emitFile({ type: 'chunk', id: library!.id, fileName, preserveSignature: 'strict' });
      // A chunk with only a default export is that export itself.
      return `let it; const load = () => require('./${fileName}');
        export default new Proxy({}, { get: (_, key) => (it ??= load().default ?? load())[key] });`;
    },
  },
};

/** imapflow imports a logger that Node 18.15 cannot load. Its logging is off, so it never calls it. */
const withoutImapLogger: Plugin = {
  name: 'without-imap-logger',
  enforce: 'pre',
  resolveId: { filter: { id: /^pino$/ }, handler: () => '\0pino' },
  load: { filter: { id: /^\0pino$/ }, handler: () => 'export default null;' },
};

const shebang = '#!/usr/bin/env node';

export default defineConfig({
  root: here('renderer'),
  base: './',
  publicDir: false,
  cacheDir: here('node_modules/.vite/page'),
  plugins: [
    react(),
    lazyLibraries,
    lazyEncodingTables,
    withoutImapLogger,
    noteBundledPackages,
    shipLicences,
  ],
  // Syntax colour runs in a worker that imports each language when it is needed.
  worker: { format: 'es', plugins: () => [noteBundledPackages] },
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
        // Each file of the first frame costs a round trip to the host.
        rolldownOptions: {
          output: { codeSplitting: { groups: [{ name: 'first-frame', tags: ['$initial'] }] } },
        },
      },
    },
    main: nodeBundle('main', 'electron/desktop/main.ts'),
    preload: nodeBundle('preload', 'electron/desktop/preload.ts'),
    thread: nodeBundle('thread', 'electron/thread/main.ts'),
    plait: nodeBundle('plait', 'electron/launcher/main.ts', shebang),
    plait_git: nodeBundle('plait-git', 'core/cli/main.ts', shebang),
  },
});
