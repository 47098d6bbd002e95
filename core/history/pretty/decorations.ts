import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { compileGlob } from '../../format/patterns/wildmatch';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';

export const usualPunctuation = {
  prefix: ' (',
  suffix: ')',
  separator: ', ',
  pointer: ' -> ',
  tag: 'tag: ',
};

const decoratedRefs = /^refs\/(heads\/|tags\/|remotes\/|stash$)/;

/** The names that `log --decorate` puts beside commits. */
export class Decorations {
  /** Full ref names and remarks, the last shown first. */
  private readonly labels = new Map<ObjectId, ByteString[]>();
  private readonly currentBranch: ByteString | null;

  constructor(
    repository: Repository,
    private readonly style: 'short' | 'full',
  ) {
    const { refs, config } = repository;
    const exclusions = config
      .getAll('log.excludeDecoration')
      .map((pattern) => (/^(refs\/|HEAD$)/.test(pattern) ? pattern : `refs/${pattern}`))
      .flatMap((pattern) => [compileGlob(pattern), compileGlob(pattern.replace(/\/?$/, '/*'))]);
    const isWanted = (name: ByteString) => !exclusions.some((excludes) => excludes(name));
    for (const { name, id, peeled } of refs.list()) {
      if (name.startsWith('refs/replace/')) {
        const replaced = name.slice('refs/replace/'.length);
        if (repository.replacements.has(replaced)) this.add(replaced, 'replaced');
      } else if ((exclusions.length > 0 || decoratedRefs.test(name)) && isWanted(name)) {
        this.add(peeled ?? id, name);
      }
    }
    this.currentBranch = refs.currentBranch();
    const head = refs.exists('HEAD') && refs.resolve('HEAD');
    if (head && isWanted('HEAD')) this.add(head, 'HEAD');
    for (const id of repository.grafts.keys()) this.add(id, 'grafted');
  }

  format(id: ObjectId, { prefix, suffix, separator, pointer, tag } = usualPunctuation): ByteString {
    const labels = this.labels.get(id);
    if (!labels) return '';
    const spell = (name: ByteString) =>
      (name.startsWith('refs/tags/') ? tag : '') +
      (this.style === 'full' ? name : plainRefName(name));
    const branch = labels.includes('HEAD') && labels.find((name) => name === this.currentBranch);
    const shown = labels
      .filter((name) => name !== branch)
      .map((name) => (name === 'HEAD' && branch ? name + pointer + spell(branch) : spell(name)));
    return prefix + shown.reverse().join(separator) + suffix;
  }

  private add(id: ObjectId, label: ByteString): void {
    const labels = this.labels.get(id);
    if (labels) labels.push(label);
    else this.labels.set(id, [label]);
  }
}
