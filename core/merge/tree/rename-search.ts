import { blobReader } from '../../diff/content';
import { Pairing, Source, Target } from '../../diff/rename-pairing';
import { fullScore } from '../../diff/similarity';
import { scoreOfThreshold } from '../../diff/threshold';
import type { ByteString } from '../../format/bytes';
import { groupBy } from '../../format/grouping';
import { isSameVersion, type StoredFile } from '../../format/index-file/index-entry';
import { parentOf } from '../../format/path';
import type { MergeSettings } from '../options';
import { otherSide, type Side } from '../sides';
import { FolderVotes } from './folder-votes';
import type { Slot, SlotTree } from './slots';

/** What one side did to names. */
export interface SideRenames {
  /** Each new path, with the old one if it came from there. */
  arrivals: Map<ByteString, ByteString | undefined>;
  votes: FolderVotes;
  neededLimit?: number;
}

/**
 * A rename matters only if the other side changed the file, or added to a folder around it.
 * Otherwise a deletion and an addition give the same tree, and no content need be read.
 */
export function searchRenames(tree: SlotTree, settings: MergeSettings, side: Side): SideRenames {
  const isGone = ({ files }: Slot) => files.base !== null && files[side] === null;
  const matters = ({ files, path }: Slot) =>
    !isSameVersion(files.base, files[otherSide(side)]) || tree.isInFollowedFolder(path);
  const wanted = new Set(tree.slots.filter((it) => isGone(it) && matters(it)).map((it) => it.path));
  const searches = settings.findRenames && wanted.size > 0;
  if (searches) tree.revealChangesOf(side);

  const added = tree.slots.filter(({ files }) => files.base === null && files[side] !== null);
  const arrivals: SideRenames['arrivals'] = new Map(added.map(({ path }) => [path, undefined]));
  const votes = new FolderVotes(tree.slots, side);
  if (!searches) return { arrivals, votes };

  // One empty file is as like any other, so they are never paired.
  const versionsOf = (slots: Slot[], key: 'base' | Side) =>
    slots
      .map(({ path, files }) => ({ path, ...(files[key] as StoredFile) }))
      .filter(({ id }) => id !== settings.objects.hash.emptyBlob);
  const sources = versionsOf(tree.slots.filter(isGone), 'base').map((it) => new Source(it, true));
  const targets = versionsOf(added, side).map((file) => new Target(file));
  const record = () => {
    for (const { file, match } of targets) {
      if (!match || arrivals.get(file.path) !== undefined) continue;
      arrivals.set(file.path, match.source.file.path);
      votes.add(match.source.file.path, file.path);
    }
  };
  const search = new Search(settings, sources, targets, wanted);
  search.pairing.pairIdentical(sources, targets);
  record();
  const neededLimit = search.pairSimilar(votes);
  record();
  return { arrivals, votes, neededLimit };
}

class Search {
  readonly pairing: Pairing;
  private readonly minimumScore: number;

  constructor(
    private readonly settings: MergeSettings,
    private readonly sources: Source[],
    private readonly targets: Target[],
    private readonly wanted: Set<ByteString>,
  ) {
    this.minimumScore = scoreOfThreshold(settings.renameThreshold);
    const reader = blobReader(settings.objects);
    this.pairing = new Pairing(reader, this.minimumScore, false, settings.throwIfCancelled);
  }

  /** Gives the limit needed, if that stopped it. */
  pairSimilar(votes: FolderVotes): number | undefined {
    if (this.minimumScore >= fullScore) return undefined;
    this.pairNamesakes(votes);
    const sources = this.sources.filter((it) => it.isFree && this.wanted.has(it.file.path));
    const targets = this.targets.filter((target) => !target.match);
    if (sources.length * targets.length > this.settings.renameLimit ** 2) {
      return Math.max(sources.length, targets.length);
    }
    this.pairing.pairBySimilarity(sources, targets);
    return undefined;
  }

  /** Where several files share a name, the one in the folder that its neighbours went to is tried. */
  private pairNamesakes(votes: FolderVotes): void {
    const sources = this.sources.filter((source) => source.isFree);
    const targets = this.targets.filter((target) => !target.match);
    const sourcesByName = groupBy(sources, ({ name }) => name);
    const targetsByName = groupBy(targets, ({ name }) => name);
    const targetsByPath = new Map(targets.map((target) => [target.file.path, target]));
    for (const source of sources.filter(({ file }) => this.wanted.has(file.path))) {
      const namesakes = targetsByName.get(source.name) ?? [];
      const isUnique = namesakes.length === 1 && sourcesByName.get(source.name)?.length === 1;
      const [folder] = votes.leaders(parentOf(source.file.path));
      const neighbour = folder ? targetsByPath.get(`${folder}/${source.name}`) : undefined;
      const target = isUnique ? namesakes[0] : neighbour;
      if (target && !target.match) this.pairing.pairByName([source], [target]);
    }
  }
}
