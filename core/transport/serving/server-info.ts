import { basename, dirname, join } from 'node:path';
import { toBuffer, toByteString, type ByteString } from '../../format/bytes';
import { realPathFrom } from '../../store/discovery';
import { readFileIfPresent } from '../../store/disk/files';
import { replaceFile } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { withStoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';

/** Writes the lists of refs and packs by which a plain web server can be cloned from. */
export function updateServerInfo(repository: Repository, { force = false } = {}): void {
  const { commonDir, objectsFolder, config } = repository;
  const write = (path: string, lines: ByteString[]) => {
    const content = toBuffer(lines.map((line) => `${line}\n`).join(''));
    // An unchanged file keeps its date, and so stays valid in caches.
    if (!force && readFileIfPresent(path)?.equals(content)) return;
    replaceFile(path, content, { sharing: sharingOf(config), timeoutMs: 1000 });
  };
  withStoredView(repository, {}, ({ refs, objects }) => {
    const ownFolder = realPathFrom(objectsFolder, 'pack');
    const packs = objects.sources.packs.filter(
      ({ path }) => realPathFrom(dirname(path), '.') === ownFolder,
    );
    const names = packs.map(({ path }) => `P ${toByteString(basename(path))}`);
    // Packs first: a client must never learn of a ref whose objects it cannot find.
    write(join(objectsFolder, 'info', 'packs'), [...names, '']);
    write(
      join(commonDir, 'info', 'refs'),
      refs
        .list()
        .flatMap(({ name, id, peeled }) => [
          `${id}\t${name}`,
          ...(peeled ? [`${peeled}\t${name}^{}`] : []),
        ]),
    );
  });
}
