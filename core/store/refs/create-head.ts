import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer } from '../../format/bytes';
import type { HashAlgorithm } from '../../format/hash';
import { formatLooseRef, type RefValue } from '../../format/refs/ref-value';
import type { Config } from '../config/config';
import { replaceFile } from '../disk/lock-file';
import { makeFolders, sharingOf } from '../disk/permissions';
import type { RefFormat } from '../repository-format';
import { ReftableRefStorage } from './reftable-storage';
import { ReftableRefWriter } from './reftable-writer';

interface Formats {
  hash: HashAlgorithm;
  refFormat: RefFormat;
  config: Config;
}

/** Gives a new Git folder its HEAD. Do it last: a HEAD is what makes the folder a repository. */
export function createHead(gitDir: string, value: RefValue, { hash, refFormat, config }: Formats) {
  const sharing = sharingOf(config);
  const write = (name: string, text: string) =>
    replaceFile(join(gitDir, name), toBuffer(text), { sharing });
  makeFolders(join(gitDir, 'refs'), sharing);
  if (refFormat === 'files') return write('HEAD', formatLooseRef(value));
  const writer = new ReftableRefWriter(new ReftableRefStorage(gitDir, hash), config);
  try {
    writer.stage([{ name: 'HEAD', value }]);
    writer.commit();
  } finally {
    writer.release();
  }
  // These make an older Git see a repository that it cannot read, rather than none.
  if (!existsSync(join(gitDir, 'refs', 'heads'))) {
    write('refs/heads', 'this repository uses the reftable format\n');
  }
  write('HEAD', formatLooseRef({ target: 'refs/heads/.invalid' }));
}
