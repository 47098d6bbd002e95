import { encodeResult } from '../../operations/conflicts/text-format';
import type { SavedContent } from '../contract/conflicts';

export function bytesOf(content: SavedContent): Buffer {
  return 'text' in content
    ? encodeResult(content.text, content.format)
    : Buffer.from(content.base64, 'base64');
}
