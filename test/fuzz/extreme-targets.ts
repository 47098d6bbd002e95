import { maxTreeDepth } from '../../core/format/tree';
import { hexOf, packed, sha1Of, type Packed } from './containers';
import { extremeUses } from './extreme-uses';
import { browse, type Target, type Trial } from './trial';

/** Inputs that are well formed but vast, deep or circular. Case n tries the nth use on one. */

class Objects {
  readonly all: Packed[] = [];

  add(type: Packed['type'], data: string) {
    const id = sha1Of(`${type} ${data.length}\0${data}`);
    this.all.push({ id, type, data });
    return id;
  }

  /** Each level holds the one below under each of the names. */
  nest(levels: number, names: string[], innermost: string) {
    let tree = this.add('tree', innermost);
    while (levels-- > 0) {
      tree = this.add('tree', names.map((name) => `40000 ${name}\0${tree}`).join(''));
    }
    return tree;
  }

  get file() {
    return `100644 f\0${this.add('blob', 'edited\n')}`;
  }
}

const who = 'T <t@example.com> 1700005000 +0000';
const digits = [...'0123456789'];

/** `build` gives what the ref `refs/tags/x` is to name. */
const extreme = (build: (objects: Objects, main: string, trial: Trial) => string): Target => ({
  repository: 'packed',
  prepare: (trial) =>
    trial.opened(({ refs }) => {
      const objects = new Objects();
      const id = build(objects, refs.resolve('HEAD')!, trial);
      const { pack, index } = packed(objects.all);
      trial.write('.git/objects/pack/pack-x.pack', pack);
      trial.write('.git/objects/pack/pack-x.idx', index);
      for (const ref of ['tags/x', 'notes/x']) trial.write(`.git/refs/${ref}`, `${id}\n`);
    }),
  async attempt(trial) {
    const use = extremeUses[trial.number];
    const [, name, input] = /^([a-z]+\.\w+) (.*)/.exec(use) ?? [];
    if (use === 'browse') return browse(trial);
    if (!name) return trial.runSome(1, [use]);
    return trial.opened(async (repository) => {
      const id = await trial.call(repository, 'history.resolve', { revision: 'x' });
      if (id) await trial.call(repository, name, JSON.parse(input.replaceAll('ID', `"${id}"`)));
    });
  },
});

const withTree = (build: (objects: Objects) => string) =>
  extreme((objects, main) => {
    const headers = `tree ${hexOf(build(objects))}\nparent ${main}\n`;
    return hexOf(objects.add('commit', `${headers}author ${who}\ncommitter ${who}\n\nExtreme\n`));
  });

export const extremeTargets: Record<string, Target> = {
  'tree bomb': withTree((objects) => objects.nest(12, digits, objects.file)),
  'bomb of empty trees': withTree((objects) => objects.nest(12, digits, '')),
  'bomb of notes': withTree((objects) =>
    objects.nest(19, ['00', '11', '22', '33'], objects.file.replace(' f', ' ff')),
  ),
  'deepest tree': withTree((objects) => objects.nest(maxTreeDepth, ['d'], objects.file)),
  'too deep a tree': withTree((objects) => objects.nest(12_000, ['d'], objects.file)),
  'nested tags': extreme((objects, id) => {
    for (let depth = 0; depth < 12_000; depth++) {
      const type = depth === 0 ? 'commit' : 'tag';
      id = hexOf(objects.add('tag', `object ${id}\ntype ${type}\ntag x\ntagger ${who}\n\nTag\n`));
    }
    return id;
  }),
  'circular history': extreme((_, main, trial) => {
    const first = /^\^(.*)/m.exec(trial.read('.git/packed-refs'))![1];
    trial.write('.git/info/grafts', `${first} ${main}\n`);
    return main;
  }),
};
