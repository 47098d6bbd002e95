import { build } from './bundles.js';

const names = process.argv.slice(2);
await build(names.length > 0 ? names : undefined);
