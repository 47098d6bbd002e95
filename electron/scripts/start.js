import { build, hostBundles } from './bundles.js';

await build(['renderer', ...hostBundles]);
// npm runs scripts from the package's folder, but the user's paths start from where they typed.
process.chdir(process.env.INIT_CWD ?? '.');
await import(new URL('../../dist/plait/index.cjs', import.meta.url).href);
