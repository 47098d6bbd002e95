import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import envPaths from 'env-paths';
import { formatPackEntry, formatPackHeader } from '../../../core/format/packs/pack-entry';
import { formatTree, Mode } from '../../../core/format/tree';
import { TestRepository } from '../../support/git';
import { seededRandom } from '../../support/random';

const words = 'parser cache index lock buffer reader writer option error test format path'.split(
  ' ',
);
const treeCount = 4096;
const commitsPerRelease = 1500;
/** Setting up zlib's usual tables would cost more than compressing a commit. */
const smallTables = { windowBits: 10, memLevel: 3, chunkSize: 1024 };

/** Collects objects, and writes them as Git orders a pack: the newest first. */
class NewPack {
  private memory = Buffer.allocUnsafe(1 << 24);
  private readonly ends = [0];

  add(type, data: Buffer) {
    const entry = Buffer.concat([
      formatPackEntry(type, data.length),
      deflateSync(data, smallTables),
    ]);
    const start = this.ends.at(-1)!;
    if (start + entry.length > this.memory.length)
      this.memory = Buffer.concat([this.memory], this.memory.length * 2);
    this.ends.push(start + entry.copy(this.memory, start));
    return createHash('sha1').update(`${type} ${data.length}\0`).update(data).digest('hex');
  }

  writeTo(repo: TestRepository) {
    const { memory, ends } = this;
    const pack = Buffer.allocUnsafe(12 + ends.at(-1)! + 20);
    let at = formatPackHeader(ends.length - 1).copy(pack);
    for (let nth = ends.length - 1; nth > 0; nth--)
      at += memory.copy(pack, at, ends[nth - 1], ends[nth]);
    createHash('sha1').update(pack.subarray(0, at)).digest().copy(pack, at);
    const path = `.git/objects/pack/pack-${pack.toString('hex', at)}.pack`;
    writeFileSync(join(repo.path, path), pack);
    repo.git('index-pack', path);
  }
}

/** Each differs from the last by a line. Commits take them in turn, over and over. */
function addTrees(pack: NewPack, random) {
  const files = words.map((word) => ({
    lines: Array.from({ length: 60 }, (_, nth) => `int ${word}_${nth}(void) { return 0; }\n`),
    entry: { mode: Mode.file, name: `${word}.c`, id: '' },
  }));
  const save = (file) => (file.entry.id = pack.add('blob', Buffer.from(file.lines.join(''))));
  files.forEach(save);
  return Array.from({ length: treeCount }, (_, version) => {
    const file = random.pick(files);
    const at = random.below(file.lines.length);
    file.lines[at] = file.lines[at].replace(/return \d+/, `return ${version + 1}`);
    save(file);
    return pack.add('tree', formatTree(files.map(({ entry }) => entry)));
  });
}

/** Topics are merged into twelve subsystems, and those into `main`: over a quarter are merges. */
function generate(repo: TestRepository, count: number) {
  const random = seededRandom(count);
  const pack = new NewPack();
  const trees = addTrees(pack, random);
  const refs: string[] = [];
  let written = 0;
  const who = () =>
    `Author ${random.below(400)} <author@example.com> ${1_200_000_000 + written * 300} +0000`;
  const commit = (subject: string, ...parents: { id: string; tree: number }[]) => {
    const tree = (parents[0]?.tree ?? 0) + 1;
    const head = parents.map(({ id }) => `parent ${id}\n`).join('');
    const body = Array.from({ length: 20 }, () => random.pick(words)).join(' ');
    const text = `tree ${trees[tree % treeCount]}\n${head}author ${who()}\ncommitter ${who()}\n\n${subject} (${++written})\n\n${body}\n`;
    return { id: pack.add('commit', Buffer.from(text)), tree };
  };

  let main = commit('Start');
  const subsystems = words.map((name) => ({ name, base: main, tip: main }));
  for (let releases = 0; written < count - 100;) {
    const subsystem = random.pick(subsystems);
    let topic = random.chance(0.5) ? subsystem.base : subsystem.tip;
    for (let left = 1 + random.below(5); left > 0; left--)
      topic = commit(`${subsystem.name}: improve the ${random.pick(words)}`, topic);
    subsystem.tip = commit('Merge a topic', subsystem.tip, topic);
    if (random.chance(0.15)) {
      main = commit(`Merge the ${subsystem.name}`, main, subsystem.tip);
      subsystem.base = subsystem.tip = main;
    }
    if (written > (releases + 1) * commitsPerRelease) {
      const name = `v${Math.floor(++releases / 10)}.${releases % 10}`;
      const tag = `object ${main.id}\ntype commit\ntag ${name}\ntagger ${who()}\n\nRelease\n`;
      refs.push(`create refs/tags/${name} ${pack.add('tag', Buffer.from(tag))}\n`);
    }
  }
  for (const { name, tip } of subsystems) {
    main = commit(`Merge the ${name}`, main, commit(`${name}: tidy up`, tip));
    refs.push(`create refs/heads/${name} ${tip.id}\n`);
  }
  while (written < count) main = commit('Tidy up', main);
  pack.writeTo(repo);
  repo.gitWithInput(`${refs.join('')}create refs/heads/main ${main.id}\n`, 'update-ref', '--stdin');
  repo.git('pack-refs', '--all');
  repo.git('reset', '-q', '--hard');
}

/** A history of exactly `count` commits, kept between runs. Benchmarks must not change it. */
export function hugeHistory(count: number) {
  const path = join(envPaths('plait-bench', { suffix: '' }).cache, `history-${count}`);
  if (!existsSync(path)) {
    console.log(`  Generating ${count} commits in ${path}...`);
    const unfinished = new TestRepository(`${path}.new`);
    rmSync(unfinished.path, { recursive: true, force: true });
    mkdirSync(unfinished.path, { recursive: true });
    unfinished.git('init', '-q', '-b', 'main');
    generate(unfinished, count);
    renameSync(unfinished.path, path);
  }
  return new TestRepository(path);
}
