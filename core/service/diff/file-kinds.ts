import type { ByteString } from '../../format/bytes';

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

export function imageTypeOf(path: ByteString): string | undefined {
  return imageTypes.get(/\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '');
}
