import { asciiLowerCase, type ByteString } from '../../format/bytes';
import { wildmatch } from '../../format/patterns/wildmatch';
import { listFolder } from '../../store/disk/files';
import { plainRefName } from '../../store/refs/ref-names';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import { relationTo } from '../containment';
import { resolveCommit, resolveRevision } from '../revisions/revision';

/** All but the patterns are revisions. */
export interface RefCriteria {
  patterns?: ByteString[];
  exclude?: ByteString[];
  /** Patterns see the full name as a path, where otherwise they see it without `refs/heads/`. */
  matchesPaths?: boolean;
  ignoreCase?: boolean;
  pointsAt?: ByteString[];
  contains?: ByteString[];
  noContains?: ByteString[];
  merged?: ByteString[];
  noMerged?: ByteString[];
}

function nameMatcher(patterns: ByteString[], { matchesPaths, ignoreCase }: RefCriteria) {
  if (!matchesPaths) {
    return (name: ByteString) =>
      patterns.some((pattern) => wildmatch(pattern, plainRefName(name), { ignoreCase }));
  }
  const fold = ignoreCase ? asciiLowerCase : (text: ByteString) => text;
  // `--stdin` can bring thousands, which are looked up rather than tried in turn.
  const literals = new Set(patterns.map((pattern) => fold(pattern.replace(/\/$/, ''))));
  const globs = patterns.filter((pattern) => /[*?[\\]/.test(pattern));
  return (name: ByteString) => {
    for (let end = name.length; end > 0; end = name.lastIndexOf('/', end - 1)) {
      if (literals.has(fold(name.slice(0, end)))) return true;
    }
    return globs.some((glob) => wildmatch(glob, name, { ignoreCase, pathname: true }));
  };
}

export function selectRefs(
  repository: Repository,
  refs: readonly Ref[],
  criteria: RefCriteria,
): Ref[] {
  const { objects } = repository;
  const { patterns = [], exclude = [], contains, noContains, merged, noMerged } = criteria;
  const [isNamed, isExcluded] = [patterns, exclude].map((list) => nameMatcher(list, criteria));
  const pointsAt = criteria.pointsAt?.map((name) => resolveRevision(repository, name));
  const pointsThere = (id: string, end: string): boolean =>
    !!pointsAt?.includes(id) || (id !== end && pointsThere(objects.readTag(id).object, end));
  const rules = [contains, noContains, merged, noMerged].flatMap((names, nth) => {
    const commits = names?.map((name) => resolveCommit(repository, name));
    const holds = commits && relationTo(repository, commits, nth < 2 ? 'contains' : 'contained');
    return holds ? { holds, isWanted: nth % 2 === 0 } : [];
  });
  return refs.filter(({ name, id, peeled = id }) => {
    if (patterns.length > 0 && !isNamed(name)) return false;
    if (exclude.length > 0 && isExcluded(name)) return false;
    if (pointsAt && !pointsThere(id, peeled)) return false;
    if (rules.length > 0 && objects.info(peeled)?.type !== 'commit') return false;
    return rules.every(({ holds, isWanted }) => holds(peeled) === isWanted);
  });
}

const irregularRoots = [
  'AUTO_MERGE',
  'BISECT_EXPECTED_REV',
  'NOTES_MERGE_PARTIAL',
  'NOTES_MERGE_REF',
  'MERGE_AUTOSTASH',
];

/** HEAD and the refs beside it, as gitglossary(7) defines root refs. */
export function rootRefs({ refs, objects, gitDir }: Repository): Ref[] {
  const inFiles = listFolder(gitDir).map(({ name }) => name);
  const usual = ['ORIG', 'CHERRY_PICK', 'REVERT', 'REBASE', 'BISECT'].map((it) => `${it}_HEAD`);
  const regular = [...inFiles, ...usual].filter((name) =>
    /^(?!(FETCH|MERGE)_HEAD$)[A-Z_-]+_HEAD$/.test(name),
  );
  return [...new Set(['HEAD', ...regular, ...irregularRoots])].sort().flatMap((name) => {
    const { name: end, value } = refs.follow(name);
    if (!value || !objects.has(value.id)) return [];
    const { id } = value;
    const peeled = objects.peel(id).id;
    return {
      name,
      id,
      peeled: peeled === id ? undefined : peeled,
      target: end === name ? undefined : end,
    };
  });
}
