import { resolve } from 'node:path';
import { toDisplayText, trimBytes } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import { readText } from '../../store/disk/text-files';
import type { Repository } from '../../store/repository';

const optionalMark = ':(optional)';

/** The files that `blame.ignoreRevsFile` names, in order. */
export function configuredIgnoreFiles({ config, env }: Repository): string[] {
  return config
    .getAll('blame.ignoreRevsFile')
    .map((value) => toDisplayText(value).replace(/^~(?=\/)/, () => env.HOME ?? '~'));
}

/** The commits listed in these files, which are named from the top. An empty name forgets those so far. */
export function readIgnoredRevisions(repository: Repository, files: string[]): Set<ObjectId> {
  const { objects, hash, workTree, gitDir } = repository;
  const ignored = new Set<ObjectId>();
  for (const file of files.slice(files.lastIndexOf('') + 1)) {
    const isOptional = file.startsWith(optionalMark);
    const name = isOptional ? file.slice(optionalMark.length) : file;
    const text = readText(resolve(workTree ?? gitDir, name));
    if (text === null && !isOptional) {
      const message = `The list of commits to ignore, ${name}, does not exist. Create it, or correct blame.ignoreRevsFile.`;
      throw new PlaitError('not-found', message);
    }
    (text ?? '')
      .replace(/^\xef\xbb\xbf/, '')
      .split(/\r\n?|\n/)
      .forEach((line, nth) => {
        const id = trimBytes(line.replace(/#.*/s, '')).toLowerCase();
        if (id === '') return;
        if (!isObjectId(id, hash)) {
          const message = `Line ${nth + 1} of ${name} is not a full commit id. The file must be UTF-8, with one id on each line.`;
          throw new PlaitError('corrupt-file', message);
        }
        // The list may name commits that this clone lacks.
        if (objects.has(id)) ignored.add(objects.peel(id).id);
      });
  }
  return ignored;
}
