import type { ByteString } from '../format/bytes';
import { groupBy } from '../format/grouping';
import { baseName } from '../format/path';
import { isBinary } from '../format/text/binary';
import { isRegularFile } from '../format/tree';
import type { FileVersion } from './change';
import type { ContentReader } from './content';
import { fullScore, SimilarityMeter, type Fingerprint } from './similarity';

/** How many identical files are looked through for one of the same name. */
const identicalSourcesTried = 100;
/** How many of its best sources each new file can fall back on. */
const shortlistLength = 4;

class Candidate {
  readonly name: ByteString;
  size?: number;
  fingerprint?: Fingerprint;

  constructor(readonly file: FileVersion) {
    this.name = baseName(file.path);
  }
}

/** A file from before, which new files may have come from. */
export class Source extends Candidate {
  /** How many new files came from it. */
  uses = 0;

  constructor(
    file: FileVersion,
    readonly isDeleted: boolean,
  ) {
    super(file);
  }

  /** Whether a file that came from it would be a rename, and not a copy. */
  get isFree(): boolean {
    return this.isDeleted && this.uses === 0;
  }
}

/** An added file. */
export class Target extends Candidate {
  match?: Match;
}

interface Match {
  source: Source;
  target: Target;
  score: number;
}

/** The passes that find where new files came from, from the cheapest to the dearest. */
export class Pairing {
  private meter?: SimilarityMeter;

  constructor(
    private readonly reader: ContentReader,
    private readonly minimumScore: number,
    private readonly allowCopies: boolean,
    private readonly throwIfCancelled?: () => void,
  ) {}

  pairIdentical(sources: Source[], targets: Target[]): void {
    // Groups are in reverse, because taking from the end of an array is cheap.
    const byContent = groupBy([...sources].reverse(), contentKey);
    for (const target of targets) {
      const group = byContent.get(contentKey(target));
      if (!group?.length) continue;
      const merit = (source: Source) => Number(source.isFree) + Number(source.name === target.name);
      const source = group
        .slice(-identicalSourcesTried)
        .reduceRight((best, next) => (merit(next) > merit(best) ? next : best));
      accept({ source, target, score: fullScore });
      if (!this.allowCopies) group.splice(group.lastIndexOf(source), 1);
    }
  }

  /** A file that kept a name no other has is taken as moved, if it is well over the threshold. */
  pairByName(sources: Source[], targets: Target[]): void {
    const threshold = this.minimumScore + ((fullScore - this.minimumScore) >> 1);
    const targetsByName = groupBy(targets, (target) => target.name);
    for (const [name, [source, rivalSource]] of groupBy(sources, (source) => source.name)) {
      const namesakes = targetsByName.get(name);
      if (rivalSource || namesakes?.length !== 1) continue;
      const score = this.score(source, namesakes[0], threshold);
      if (score >= threshold) accept({ source, target: namesakes[0], score });
    }
  }

  /** Compares every source with every target, and takes the best pairs first. */
  pairBySimilarity(sources: Source[], targets: Target[]): void {
    const matches = targets
      .flatMap((target) => this.shortlist(sources, target))
      .filter((match) => match.score >= this.minimumScore)
      .sort((a, b) => rankOf(b) - rankOf(a));
    for (const match of matches) if (!match.target.match && match.source.isFree) accept(match);
    if (!this.allowCopies) return;
    for (const match of matches) if (!match.target.match) accept(match);
  }

  /** A better match takes the place of the worst, and places decide between equals. */
  private shortlist(sources: Source[], target: Target): Match[] {
    const kept: Match[] = [];
    let worst = 0;
    for (const source of sources) {
      const match = { source, target, score: this.score(source, target, this.minimumScore) };
      if (kept.length < shortlistLength) kept.push(match);
      else if (rankOf(match) > rankOf(kept[worst])) kept[worst] = match;
      else continue;
      const ranks = kept.map(rankOf);
      worst = ranks.indexOf(Math.min(...ranks));
    }
    target.fingerprint = undefined;
    this.throwIfCancelled?.();
    return kept;
  }

  /** The share of the larger file that is in both; 0 where the sizes rule out `threshold`. */
  private score(source: Source, target: Target, threshold: number): number {
    if (!isRegularFile(source.file.mode) || !isRegularFile(target.file.mode)) return 0;
    source.size ??= this.reader.size(source.file);
    target.size ??= this.reader.size(target.file);
    const smaller = Math.min(source.size, target.size);
    const larger = Math.max(source.size, target.size);
    if (smaller === 0 || smaller * fullScore < larger * threshold) return 0;
    const meter = (this.meter ??= new SimilarityMeter());
    source.fingerprint ??= this.fingerprint(meter, source);
    target.fingerprint ??= this.fingerprint(meter, target);
    const shared = meter.sharedBytes(target.fingerprint, source.fingerprint);
    return Math.floor((shared * fullScore) / larger);
  }

  private fingerprint(meter: SimilarityMeter, { file }: Candidate): Fingerprint {
    this.throwIfCancelled?.();
    const data = this.reader.read(file);
    return meter.fingerprint(data, !isBinary(data));
  }
}

function accept(match: Match): void {
  match.target.match = match;
  match.source.uses++;
}

/** Between equal scores, a file that keeps its name wins. */
function rankOf({ source, target, score }: Match): number {
  return 2 * score + Number(source.name === target.name);
}

/** A file may gain or lose its executable bit on the way, but not become another kind of thing. */
function contentKey({ file }: Candidate): string {
  return isRegularFile(file.mode) ? file.id : `${file.mode} ${file.id}`;
}
