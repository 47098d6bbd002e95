import { z } from 'zod';
import { call } from './call';
import { withTrust, writeCall } from './operations';
import { byteString, folder } from './values';

const target = { path: folder, replace: z.boolean() };

export interface SavedFile {
  path: string;
  warnings: string[];
}

export const exportFileCalls = {
  'archive.save': call(
    'job',
    withTrust({
      ...target,
      revision: byteString,
      /** Empty for the whole tree. */
      folder: byteString,
      prefix: byteString,
      format: z.enum(['zip', 'tar.gz', 'tar']),
    }),
  ).returns<SavedFile>(),
  /** With no `only`, every branch and tag. */
  'stream.export': call(
    'job',
    z.object({ ...target, only: byteString.optional() }),
  ).returns<SavedFile>(),
};

export const importFileCalls = {
  'stream.import': writeCall({ path: folder, force: z.boolean() }).returns<{
    commitCount: number;
    refCount: number;
  }>(),
};
