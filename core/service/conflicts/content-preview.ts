import type { ByteString } from '../../format/bytes';
import { decodeText } from '../../format/text/text';
import type { VersionPreview } from '../contract/conflicts';
import { imageTypeOf } from '../diff/file-kinds';

const largest = { image: 24 * 2 ** 20, text: 2 ** 20 };
const excerptLength = 4000;

export function previewOfContent(path: ByteString, content: Buffer): VersionPreview {
  const preview: VersionPreview = { path, type: 'file', size: content.length };
  const imageType = imageTypeOf(path);
  if (imageType && content.length <= largest.image) {
    return { ...preview, image: `data:${imageType};base64,${content.toString('base64')}` };
  }
  const text = content.length <= largest.text ? decodeText(content)?.text : undefined;
  return { ...preview, excerpt: text?.slice(0, excerptLength).replaceAll('\r\n', '\n') };
}
