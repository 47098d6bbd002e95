import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { tempFolder } from './git';

/** Bundles a script that imports from `core/` as CommonJS, and gives the file to run. */
export async function bundleWithEngine(source: string) {
  const root = tempFolder();
  writeFileSync(join(root, 'entry.js'), source);
  await build({
    configFile: false,
    root,
    logLevel: 'error',
    resolve: { alias: { core: join(import.meta.dirname, '../../core') } },
    ssr: { noExternal: true },
    build: {
      ssr: 'entry.js',
      rolldownOptions: { output: { format: 'cjs', entryFileNames: 'bundle.cjs' } },
    },
  });
  return join(root, 'dist/bundle.cjs');
}
