import iconv from 'iconv-lite';
import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { TestRepository } from './git';

export const numbered = (count: number, line = (nth: number) => `line ${nth}`) =>
  Array.from({ length: count }, (_, nth) => `${line(nth + 1)}\n`).join('');

const pointer = (digit: string, size: number) =>
  `version https://git-lfs.github.com/spec/v1\noid sha256:${digit.repeat(64)}\nsize ${size}\n`;
const svg = (shape: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="160" height="120">\n${shape}\n<script>top.svgRan = true</script>\n</svg>\n`;

/** A square bitmap of one colour; the side must be a multiple of four. */
function bitmap(side: number, blueGreenRed: number[]) {
  const header = Buffer.alloc(54);
  header.write('BM');
  const fields = { 2: 54 + side * side * 3, 10: 54, 14: 40, 18: side, 22: side, 26: 0x180001 };
  for (const [at, value] of Object.entries(fields)) header.writeUInt32LE(value, Number(at));
  return Buffer.concat([header, Buffer.alloc(side * side * 3, Buffer.from(blueGreenRed))]);
}

/** Its last commit changes one file of each kind that is not plain UTF-8 text. */
export function repositoryOfOddChanges() {
  const repository = TestRepository.init();
  const pairs: Record<string, (string | Buffer | null)[]> = {
    'bidi.js': ['let user = "guest";\n', 'let user = "guest\u202e\x1b";\n'],
    'data.bin': [Buffer.alloc(1500), Buffer.alloc(2500)],
    'empty.txt': [null, ''],
    'endings.txt': ['one\ntwo\n', 'one\r\ntwo\r\n'],
    'final.txt': ['last\n', 'last'],
    'latin.txt': ['café\n', 'café crème €5\n'].map((text) => iconv.encode(text, 'windows-1252')),
    'movie.mp4': [pointer('a', 12_000_000), pointer('b', 34_500_000)],
    'old-name.txt': [numbered(20), null],
    'new-name.txt': [null, `${numbered(20)}more\n`],
    'picture.bmp': [bitmap(16, [60, 60, 220]), bitmap(24, [217, 91, 58])],
    'run.sh': ['echo run\n', 'echo run\n'],
    'shape.svg': [
      svg('<circle cx="80" cy="60" r="50"/>'),
      svg('<circle cx="80" cy="60" r="30" fill="teal"/>'),
    ],
    'sjis.txt': ['これは日本語の文章です。\n', 'これは新しい日本語の文章です。\n'].map((text) =>
      iconv.encode(text, 'shift_jis'),
    ),
    'wide.txt': ['Grüße\n', 'Grüße, Welt\n'].map((text) =>
      iconv.encode(text, 'utf-16le', { addBOM: true }),
    ),
  };
  const commit = (side: number, message: string) => {
    const files = Object.entries(pairs).filter(([, pair]) => side === 1 || pair[0] !== null);
    repository.write(Object.fromEntries(files.map(([name, pair]) => [name, pair[side]])));
    repository.git('add', '-A');
    repository.git(
      'update-index',
      '--add',
      '--cacheinfo',
      `160000,${String(side + 1).repeat(40)},vendor`,
    );
    repository.tick();
    repository.git('commit', '-qm', message);
  };
  commit(0, 'Before');
  chmodSync(join(repository.path, 'run.sh'), 0o755);
  symlinkSync('run.sh', join(repository.path, 'link'));
  commit(1, 'After');
  return repository;
}
