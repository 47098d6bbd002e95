import { join } from 'node:path';
import { build } from 'vite';
import { tempFolder } from '../../support/git';

/** Gives the file that runs `kill-victim.ts` in a process of its own. */
export async function bundleVictim() {
  const outDir = tempFolder('bundle');
  const output = {
    format: 'cjs',
    entryFileNames: 'victim.cjs',
    chunkFileNames: '[name].cjs',
  } as const;
  await build({
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: {
      ssr: join(import.meta.dirname, 'kill-victim.ts'),
      outDir,
      rolldownOptions: { output },
    },
  });
  return join(outDir, 'victim.cjs');
}
