import type { MailPlan } from '../../core/service/contract/patches';
import { displayLine } from '../../core/service/model/text';
import { FormDialog } from '../ui/dialog';
import { countOf } from '../ui/format';
import { Notice } from '../ui/states';

const roles = { to: 'To', cc: 'Cc', bcc: 'Bcc' } as const;

/** Each person once for each role, with the mails that they get. */
function recipientsIn({ mails }: MailPlan) {
  return (['to', 'cc', 'bcc'] as const).flatMap((role) =>
    [...new Set(mails.flatMap((mail) => mail[role]))].map((person) => {
      const theirs = mails.filter((mail) => mail[role].includes(person));
      const share = theirs.length === mails.length ? '' : `${theirs.length} of ${mails.length}`;
      const origin = theirs.some(({ added }) => added.includes(person)) ? 'named in a patch' : '';
      return { role: roles[role], person, note: [origin, share].filter(Boolean).join(', ') };
    }),
  );
}

interface SendReviewProps {
  plan: MailPlan;
  send: () => Promise<void>;
  close: () => void;
}

export function SendReview({ plan, send, close }: SendReviewProps) {
  const { mails, from, route, warnings } = plan;
  return (
    <FormDialog
      title={`Send ${countOf(mails.length, 'mail')}?`}
      width={620}
      submitLabel="Send"
      onSubmit={send}
      onClose={close}
    >
      <p className="selectable">
        From <strong>{displayLine(from)}</strong>, through <strong>{displayLine(route)}</strong>.
        Mail cannot be undone.
      </p>
      <ul className="patch-review selectable" aria-label="Recipients" tabIndex={0}>
        {recipientsIn(plan).map(({ role, person, note }) => (
          <li key={role + person}>
            <span className="muted patch-role">{role}</span>
            <span className="spacer">{displayLine(person)}</span>
            <span className="muted">{note}</span>
          </li>
        ))}
      </ul>
      <ul className="patch-review selectable" aria-label="Mails" tabIndex={0}>
        {mails.map(({ subject }, at) => (
          <li key={at}>
            <span className="truncate">{displayLine(subject)}</span>
          </li>
        ))}
      </ul>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
    </FormDialog>
  );
}
