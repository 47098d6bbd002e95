import { join } from 'node:path';
import { appId } from './electron/desktop/app-id.ts';
import { completeFolder, isShipped, shippedManifest } from './electron/packaging/contents.ts';
import { DebMaker } from './electron/packaging/deb-maker.ts';
import { chooseRuntime } from './electron/packaging/runtime.ts';
import { Fuse, FusesPlugin, FuseVersion, MakerZIP } from './electron/packaging/tools.ts';
import type { ForgeConfig } from './electron/packaging/tools.ts';

const runtime = chooseRuntime();
const isLinux = process.platform === 'linux';

const fuses = new FusesPlugin({
  version: FuseVersion.V1,
  // The commands in bin/ need it. macOS would let any script use what it has granted to Plait.
  [Fuse.RunAsNode]: isLinux,
  // Neither a variable nor a flag may load code into the process that holds the logins.
  [Fuse.EnableNodeOptionsEnvironmentVariable]: false,
  [Fuse.EnableNodeCliInspectArguments]: false,
  // There are no cookies, and this would ask for the keychain at every start.
  [Fuse.EnableCookieEncryption]: false,
  // There is no archive: see `asar` below.
  [Fuse.EnableEmbeddedAsarIntegrityValidation]: false,
  [Fuse.OnlyLoadAppFromAsar]: false,
  // The page comes from plait://. The fuse came in Electron 29.
  ...(parseInt(runtime.version) >= 29 && { [Fuse.GrantFileProtocolExtraPrivileges]: false }),
});

export default {
  packagerConfig: {
    electronZipDir: runtime.zipFolder,
    executableName: isLinux ? 'plait' : 'Plait',
    icon: join(import.meta.dirname, 'assets/icon'),
    // Plait turns archives off, so that a user's *.asar is a plain file, and so could not load from one.
    asar: false,
    ignore: (path) => !isShipped(path),
    prune: false,
    appBundleId: appId,
    appCategoryType: 'public.app-category.developer-tools',
    // Lets the Dock icon take a folder, without making Plait the opener of folders.
    extendInfo: {
      CFBundleDocumentTypes: [
        {
          CFBundleTypeName: 'Folder',
          CFBundleTypeRole: 'Viewer',
          LSHandlerRank: 'Alternate',
          LSItemContentTypes: ['public.folder'],
        },
      ],
    },
  },
  hooks: {
    readPackageJson: async () => shippedManifest(runtime.version),
    postPackage: async (_, { outputPaths, platform }) =>
      outputPaths.forEach((folder) => completeFolder(folder, platform)),
  },
  plugins: [fuses],
  makers: [
    new MakerZIP(),
    new DebMaker({
      options: {
        section: 'vcs',
        productDescription:
          'Plait browses history, resolves conflicts with a mouse, bisects, and can undo what it does. It needs neither git nor Node.js. The command plait opens its window, and plait-git is its engine without one.',
        // Electron does not start without it, yet the default only recommends it.
        depends: ['libasound2t64 | libasound2'],
        suggests: ['openssh-client', 'gnupg', 'git-lfs'],
      },
    }),
  ],
} satisfies ForgeConfig;
