// npm runs this before it packs Plait, and when it installs it from a folder or a Git URL.
import { build } from './bundles.js';

// Every script builds what it needs, so `npm ci` has no reason to wait.
if (process.env.npm_command !== 'ci') await build();
