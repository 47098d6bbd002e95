import type { ByteString } from '../bytes';
import { formatMessageId } from './header-writing';

/** Gives each mail of a series the ids of those that it answers. */
export class MailThread {
  private references: ByteString[];
  private hasHead: boolean;

  /** `answersHead`: in a shallow thread, every mail answers `inReplyTo` rather than the first mail. */
  constructor(
    private readonly style: 'shallow' | 'deep' | undefined,
    inReplyTo?: ByteString,
    answersHead = false,
  ) {
    this.references = inReplyTo ? [formatMessageId(inReplyTo)] : [];
    this.hasHead = answersHead && this.references.length > 0;
  }

  /** The header lines for the next mail, whose own id is `id`. */
  next(id: ByteString | null): ByteString[] {
    const { references, style } = this;
    if (id && style && (style === 'deep' || !this.hasHead)) this.references = [...references, id];
    this.hasHead = true;
    const own = id ? [`Message-ID: ${id}`] : [];
    if (references.length === 0) return own;
    return [...own, `In-Reply-To: ${references.at(-1)}`, `References: ${references.join('\n\t')}`];
  }
}
