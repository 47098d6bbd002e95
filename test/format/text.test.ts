import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../core/format/text/text';

const western = 'let café = "déjà vu – 5 €";\r\nreturn café;';
const japanese = 'int main() {\n  // 設定ファイルを読み込んでから、処理を開始します。\n}\n';
const russian = '# Настройки читаются из файла при запуске программы\nx = 1\n';

test.each([
  ['utf-8', false, western],
  ['utf-8', true, western],
  ['utf-16le', true, japanese],
  ['utf-16be', true, western],
  ['utf-16le', false, western],
  ['utf-32le', true, western],
  ['windows-1252', false, western],
  ['shift_jis', false, japanese],
  ['shift_jis', false, 'label = "設定";\n'],
  ['windows-1251', false, russian],
])('%s (mark: %s) is legible, and is written back byte for byte', (encoding, bom, text) => {
  const data = iconv.encode(text, encoding, { addBOM: bom });
  const decoded = decodeText(data)!;
  expect(decoded).toEqual({ encoding, bom, text });
  expect(encodeText(text, decoded)).toEqual(data);
});

test('binary data is not taken for text, even after a byte-order mark', () => {
  expect(decodeText(Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'))).toBeNull();
  expect(decodeText(Buffer.from('fffe01000000050000000000', 'hex'))).toBeNull();
});

test('a character that the encoding lacks is refused by name', () => {
  expect(() => encodeText('a → b', { encoding: 'windows-1252', bom: false })).toThrow('“→”');
});
