import type { MouseEvent, ReactNode } from 'react';
import { linkMessage, messageBlocks } from '../../core/service/model/message';
import { revealControls } from '../../core/service/model/text';
import { call } from '../api/client';
import { goToCommit } from '../history/navigation';
import { Marked } from '../search/marked';
import { reportFailure } from '../ui/toasts';

interface MessageProps {
  text: string;
  mentions?: Record<string, string>;
}

export function Message({ text, mentions }: MessageProps) {
  return messageBlocks(text).map((block, nth) => (
    <p key={nth} className={`message-block ${block.kind}`}>
      <LinkedText text={block.text} mentions={mentions} />
    </p>
  ));
}

export function LinkedText({ text, mentions = {} }: MessageProps) {
  return linkMessage(revealControls(text), mentions).map(({ text, url, commit, isCode }, nth) => {
    if (commit) {
      return (
        <CommitLink key={nth} id={commit}>
          {text}
        </CommitLink>
      );
    }
    const marked = <Marked key={nth} field="message" text={text} />;
    if (isCode) return <code key={nth}>{marked}</code>;
    if (!url) return marked;
    return (
      <Link key={nth} className="link" follow={() => call('app.openLink', { url })}>
        {text}
      </Link>
    );
  });
}

interface CommitLinkProps {
  id: string;
  /** It reads as a name, not as an id. */
  isName?: boolean;
  children: ReactNode;
}

export function CommitLink({ id, isName, children }: CommitLinkProps) {
  return (
    <Link className={isName ? 'link' : 'link short-id'} follow={() => goToCommit(id)}>
      {children}
    </Link>
  );
}

interface LinkProps {
  className: string;
  follow: () => Promise<unknown>;
  children: ReactNode;
}

/** It has no address, so its text selects like any other and the window can never navigate. */
function Link({ className, follow, children }: LinkProps) {
  const go = () => void follow().catch(reportFailure);
  const onClick = ({ currentTarget }: MouseEvent) => {
    const selection = getSelection();
    if (selection?.isCollapsed !== false || !selection.containsNode(currentTarget, true)) go();
  };
  return (
    <span
      role="link"
      tabIndex={0}
      className={className}
      onClick={onClick}
      onKeyDown={({ key }) => key === 'Enter' && go()}
    >
      {children}
    </span>
  );
}
