import { readFileSync } from 'node:fs';
import type { ByteString } from '../format/bytes';
import { countLineEndings } from '../format/text/line-endings';
import { isRegularFile } from '../format/tree';
import { textAttribute } from './converter';
import type { Inspector } from './inspector';

function describeContent(data: Buffer): string {
  const { isBinary, crlf, loneLf } = countLineEndings(data);
  if (isBinary) return '-text';
  if (crlf > 0) return loneLf > 0 ? 'mixed' : 'crlf';
  return loneLf > 0 ? 'lf' : 'none';
}

function describeAttributes({ converter }: Inspector, path: ByteString): string {
  const attributes = converter.attributes.of(path);
  const text = textAttribute(attributes);
  if (text === false) return '-text';
  const eol = [attributes.get('eol'), text === 'input' && 'lf'].find(
    (it) => it === 'lf' || it === 'crlf',
  );
  if (!text && !eol) return '';
  return (text === 'auto' ? 'text=auto' : 'text') + (eol ? ` eol=${eol}` : '');
}

/** The line ends of a path when staged and on disk, and what its attributes ask, in Git's words. */
export function reportLineEndings(inspector: Inspector, path: ByteString) {
  const { index, disk, repository } = inspector;
  const entry = index.ours(path);
  const isStagedFile = entry !== undefined && isRegularFile(entry.mode);
  return {
    staged: isStagedFile ? describeContent(repository.objects.readBlob(entry.id)) : '',
    working: disk.stat(path)?.isFile() ? describeContent(readFileSync(disk.locate(path))) : '',
    attributes: describeAttributes(inspector, path),
  };
}
