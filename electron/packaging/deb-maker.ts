import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { debianArch, MakerDeb } from '@electron-forge/maker-deb';
import { Installer } from 'electron-installer-debian';
import { commands } from './contents.ts';

const assets = join(import.meta.dirname, '../../assets');

/** Forge's maker puts one command on PATH, and Plait has two. */
export class DebMaker extends MakerDeb {
  override async make({ dir, makeDir, targetArch }: Parameters<MakerDeb['make']>[0]) {
    const dest = join(makeDir, 'deb', targetArch);
    await this.ensureDirectory(dest);
    const installer = new Installer({
      src: dir,
      dest,
      arch: debianArch(targetArch),
      rename: () => join(dest, '<%= name %>_<%= version %>_<%= arch %>.deb'),
      logger: () => {},
      options: {
        ...this.config.options,
        bin: 'bin/plait',
        icon: { scalable: join(assets, 'icon.svg'), '512x512': join(assets, 'icon.png') },
        desktopTemplate: join(import.meta.dirname, 'linux/plait.desktop'),
        // The installer would override this, dpkg's own variable.
        compression: process.env.DPKG_DEB_COMPRESSOR_TYPE ?? 'xz',
      },
    });
    await installer.generateDefaults();
    installer.generateOptions();
    await installer.createStagingDir();
    await installer.createContents();
    const onPath = join(installer.stagingDir, 'usr/bin');
    for (const command of commands.filter((name) => name !== 'plait'))
      symlinkSync(`../lib/plait/bin/${command}`, join(onPath, command));
    await installer.createPackage();
    await installer.movePackage();
    return installer.options.packagePaths;
  }
}
