import type { ByteString } from '../../format/bytes';
import { splitMessage, type Commit } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { Mailmap } from '../../format/mailmap';
import { zoneOffsetMinutes, type Person } from '../../format/person';
import { isSignatureHeader } from '../../format/signature';
import { decodeCommitText } from '../../format/text/text';
import { loadMailmap } from '../../store/mailmap';
import type { Repository } from '../../store/repository';
import type { CommitDetail, PersonDetail, TagDetail } from '../contract/detail';
import type { AuthoredCommit } from '../contract/files';
import { unlessUnreadable } from '../diff/file-examiner';
import { possibleCommitId } from '../model/message';

const longestMessage = 200_000;
const longestSubject = 1000;
const mostMentions = 200;
const signature = /^-----BEGIN (PGP (SIGNATURE|MESSAGE)|SSH SIGNATURE|SIGNED MESSAGE)-----$[^]*/m;

/** Turns commits and tags into display text. Make one for each call: it holds the mailmap. */
export class Describer {
  private readonly mailmap: Mailmap;

  constructor(private readonly repository: Repository) {
    this.mailmap = unlessUnreadable(() => loadMailmap(repository)) ?? new Mailmap();
  }

  commit(id: ObjectId): CommitDetail {
    const commit = this.repository.objects.readCommit(id);
    const message = commit.message.slice(0, longestMessage);
    const { subject, body } = splitMessage(message);
    return {
      id,
      subject: decodeCommitText(subject, commit),
      body: tidy(decodeCommitText(body, commit)),
      omittedBytes: commit.message.length - message.length,
      isSigned: commit.extraHeaders.some(([name]) => isSignatureHeader(name)),
      author: this.person(commit.author, commit),
      committer: this.person(commit.committer, commit),
      parents: this.repository.grafts.get(id) ?? commit.parents,
      mentions: this.mentionsIn(message),
    };
  }

  brief(id: ObjectId): AuthoredCommit {
    const commit = this.repository.objects.readCommit(id);
    const { subject } = splitMessage(commit.message.slice(0, longestSubject));
    const { name, time } = this.person(commit.author, commit);
    return { id, subject: decodeCommitText(subject, commit), author: name, time };
  }

  /** Nothing for a lightweight tag. */
  tag(name: ByteString): TagDetail | undefined {
    const { refs, objects } = this.repository;
    return unlessUnreadable(() => {
      const id = refs.resolve(name);
      if (!id || objects.info(id)?.type !== 'tag') return undefined;
      const { tagger, message } = objects.readTag(id);
      const text = decodeCommitText(message.slice(0, longestMessage).replace(signature, ''));
      return { name, tagger: tagger && this.person(tagger), message: tidy(text) };
    });
  }

  private person(recorded: Person, commit?: Commit): PersonDetail {
    const { name, email, time, zone } = this.mailmap.resolve(recorded);
    // The mailmap's own text is not in the commit's encoding.
    const decode = (bytes: ByteString, original: ByteString) =>
      decodeCommitText(bytes, bytes === original ? commit : undefined);
    return {
      name: decode(name, recorded.name),
      email: decode(email, recorded.email),
      time,
      zone,
      zoneMinutes: zoneOffsetMinutes(zone),
    };
  }

  private mentionsIn(message: ByteString): Record<string, ObjectId> {
    const { objects } = this.repository;
    const words = [...new Set(message.match(possibleCommitId))].slice(0, mostMentions);
    const commitsNamedBy = (word: string) =>
      objects.findByPrefix(word).filter((id) => objects.info(id)?.type === 'commit');
    return Object.fromEntries(
      words.flatMap((word) => {
        const ids = unlessUnreadable(() => commitsNamedBy(word));
        return ids?.length === 1 ? [[word, ids[0]]] : [];
      }),
    );
  }
}

function tidy(text: string): string {
  return text.replaceAll('\r\n', '\n').trimEnd();
}
