// forge.config.ts lies above this folder's node_modules, so it takes Forge's parts from here.
export { MakerZIP } from '@electron-forge/maker-zip';
export { FusesPlugin } from '@electron-forge/plugin-fuses';
export type { ForgeConfig } from '@electron-forge/shared-types';
export { FuseV1Options as Fuse, FuseVersion } from '@electron/fuses';
