import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The folders of packages that are in the bundle being built, its workers included. */
const bundled = new Set();

/**
 * Vite's own list of licences leaves out fonts and workers.
 * @type {import('vite').Plugin}
 */
export const noteBundledPackages = {
  name: 'note-bundled-packages',
  generateBundle(_, bundle) {
    const { root } = this.environment.config;
    const sources = Object.values(bundle).flatMap((file) =>
      file.type === 'chunk' ? file.moduleIds : file.originalFileNames,
    );
    for (const source of sources.filter((name) => !name.startsWith('\0'))) {
      const path = resolve(root, source).replaceAll('\\', '/');
      const folder = /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];
      if (folder && existsSync(join(folder, 'package.json'))) bundled.add(folder);
    }
  },
};

/** @type {import('vite').Plugin} */
export const shipLicences = {
  name: 'ship-licences',
  enforce: 'post',
  generateBundle() {
    const source = [...bundled].sort().map(licenceOf).join('\n\n');
    bundled.clear();
    if (source) this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.txt', source });
  },
};

/** @param {string} folder */
function licenceOf(folder) {
  const read = (/** @type {string} */ name) => readFileSync(join(folder, name), 'utf8').trim();
  const { name, version, license } = JSON.parse(read('package.json'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  return `${[`== ${name} ${version} (${license})`, ...files.map(read)].join('\n\n')}\n`;
}
