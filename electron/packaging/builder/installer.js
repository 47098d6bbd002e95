// Wraps the application that Forge has packaged into this system's installer.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'electron-builder';
import { appId } from '../../desktop/app-id.ts';
import { root } from '../../scripts/install.js';

const [out] = process.argv.slice(2);
const folder = join(out, `Plait-${process.platform}-${process.arch}`);
const isMac = process.platform === 'darwin';
const prepackaged = isMac ? join(folder, 'Plait.app') : folder;
const app = join(prepackaged, isMac ? 'Contents/Resources/app' : 'resources/app');
const electronVersion = readFileSync(join(folder, 'version'), 'utf8').trim().replace(/^v/, '');
const icon = (extension) => join(root, `assets/icon.${extension}`);

await build({
  projectDir: root,
  prepackaged,
  publish: 'never',
  config: {
    appId,
    electronVersion,
    // The project's own manifest has Electron as a dependency, which electron-builder refuses.
    directories: { app, output: join(out, 'make/installer') },
    // Plait does not update itself.
    publish: null,
    linux: {
      target: 'AppImage',
      executableName: 'plait',
      icon: icon('png'),
      category: 'Development;RevisionControl',
      syncDesktopName: true,
    },
    // The default would turn Chromium's sandbox off.
    appImage: { executableArgs: [] },
    win: { target: 'nsis', icon: icon('ico') },
    nsis: { oneClick: false, allowToChangeInstallationDirectory: true, differentialPackage: false },
    mac: { target: 'dmg', icon: icon('icns'), category: 'public.app-category.developer-tools' },
    dmg: { writeUpdateInfo: false },
  },
});
