// npm runs this before it packs Plait, and when it installs it from a folder or a Git URL.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from './bundles.js';
import { root } from './install.js';

// Every script builds what it needs, so `npm ci` has no reason to wait.
if (process.env.npm_command !== 'ci') {
  unlinkTemporaryClone();
  await build();
}

/**
 * For `npm install --global <Git URL>`, npm runs `npm install` in a clone, still with `--global`.
 * That puts a link to the clone in place of Plait's new folder, and the clone is then deleted.
 * What was in the folder is lost too, which is why Electron's package is a bundled dependency.
 */
function unlinkTemporaryClone() {
  const { npm_config_global_prefix: prefix, npm_config_cache: cache } = process.env;
  if (!prefix || !cache || !existsSync(cache)) return;
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/plait');
  const clone = realpathSync(root);
  const isTemporary = clone.startsWith(join(realpathSync(cache), '_cacache'));
  if (!isTemporary || !existsSync(installed) || realpathSync(installed) !== clone) return;
  unlinkSync(installed);
  mkdirSync(installed);
}
