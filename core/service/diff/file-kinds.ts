import type { ByteString } from '../../format/bytes';
import type { VersionFacts } from '../contract/diff';

const imageTypes = new Map([
  ['png', 'image/png'],
  ['apng', 'image/apng'],
  ['jpg', 'image/jpeg'],
  ['jpeg', 'image/jpeg'],
  ['gif', 'image/gif'],
  ['webp', 'image/webp'],
  ['avif', 'image/avif'],
  ['bmp', 'image/bmp'],
  ['ico', 'image/x-icon'],
  ['svg', 'image/svg+xml'],
]);

export const largestLfsPointer = 1024;

export function imageTypeOf(path: ByteString): string | undefined {
  return imageTypes.get(/\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '');
}

export function parseLfsPointer(data: Buffer): VersionFacts['lfs'] {
  if (data.length > largestLfsPointer) return undefined;
  const pointer =
    /^version https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:ext-.*\n)*oid sha256:([0-9a-f]{64})\nsize (\d+)\n$/;
  const [, oid, size] = pointer.exec(data.toString('latin1')) ?? [];
  return oid ? { oid, size: Number(size) } : undefined;
}
