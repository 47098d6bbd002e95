import { useState } from 'react';
import type { Addressing, MailServer } from '../../core/service/contract/patches';
import { displayLine } from '../../core/service/model/text';
import { CallError } from '../api/client';
import { getPreference, setPreference } from '../api/preferences';
import { askingAsNeeded } from '../operations/questions';
import { callTrusted } from '../operations/trust';
import { Button, Segmented } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { countOf } from '../ui/format';
import { runJob } from '../ui/jobs';
import { notify } from '../ui/toasts';
import { LineField } from './parts';
import { SendReview } from './send-review';
import { SeriesEditor, useSeries, type SeriesDialogProps } from './series-editor';

/** The server last typed in, for where Git's config names none. It holds no password. */
const serverPreference = 'patches.server';

const encryptions = [
  { value: 'tls', label: 'STARTTLS' },
  { value: 'ssl', label: 'TLS' },
  { value: 'none', label: 'None' },
] as const;

function ServerFields({
  server,
  onChange,
}: {
  server: MailServer;
  onChange: (server: MailServer) => void;
}) {
  const change = (changed: Partial<MailServer>) => onChange({ ...server, ...changed });
  return (
    <>
      <LineField
        label="Server"
        placeholder="smtp.example.org"
        value={server.host}
        onChange={(host) => change({ host })}
      />
      <LineField
        label="Port"
        inputMode="numeric"
        value={server.port}
        onChange={(port) => change({ port })}
      />
      <LineField
        label="User"
        placeholder="no login"
        value={server.user}
        onChange={(user) => change({ user })}
      />
      <span aria-hidden>Encryption</span>
      <Segmented
        label="Encryption"
        value={server.encryption}
        options={encryptions}
        onChange={(encryption) => change({ encryption })}
      />
    </>
  );
}

export function SendDialog({ defaults, close }: SeriesDialogProps) {
  const state = useSeries(defaults);
  const { series, count } = state;
  const [addressing, setAddressing] = useState<Addressing>(() => ({
    ...defaults.addressing,
    server: defaults.route ? null : getPreference(serverPreference, defaults.server),
  }));
  const [isDraft, setDraft] = useState(!defaults.route && !!defaults.draftsFolder);
  const change = (changed: Partial<Addressing>) => setAddressing({ ...addressing, ...changed });
  const { server } = addressing;
  const request = { series, addressing };

  const saveDrafts = async () => {
    await askingAsNeeded(() =>
      runJob('Saving drafts', (job) => callTrusted('patches.draft', request, job)),
    );
    notify({
      message: `Saved ${countOf(count, 'draft')} in ${displayLine(defaults.draftsFolder ?? '')}`,
    });
  };
  const reviewAndSend = async () => {
    const plan = await askingAsNeeded(() => callTrusted('patches.planMail', request));
    const { fingerprint, mails } = plan;
    const send = async () => {
      const warnings = await askingAsNeeded(() =>
        // An abandoned call could not say how many had gone, so this one is not offered for cancelling.
        callTrusted('patches.send', { ...request, fingerprint }),
      );
      if (server) setPreference(serverPreference, server);
      const message = [`Sent ${countOf(mails.length, 'mail')}`, ...warnings.map(displayLine)].join(
        '\n',
      );
      notify({ message, tone: warnings.length > 0 ? 'warning' : undefined });
    };
    let sending: Promise<void> | undefined;
    const wasSent = await showDialog<true>((answer) => (
      <SendReview
        plan={plan}
        send={() => (sending = send()).then(() => answer(true))}
        close={answer}
      />
    ));
    // Closing the review does not stop mail that is on its way, so its fate shows in this dialog.
    if (!wasSent && sending) return sending;
    if (!wasSent) throw new CallError({ code: 'cancelled', message: 'Cancelled.' });
  };
  const ways = [
    { value: false, label: 'Send' },
    { value: true, label: `Save in ${displayLine(defaults.draftsFolder ?? '')}` },
  ];
  return (
    <FormDialog
      title="Send patches by mail"
      width={1040}
      submitLabel={isDraft ? 'Save Drafts' : 'Review and Send…'}
      canSubmit={count > 0 && (isDraft || (addressing.from !== '' && server?.host !== ''))}
      extraButtons={
        <>
          {defaults.draftsFolder && (
            <Segmented label="Delivery" value={isDraft} options={ways} onChange={setDraft} />
          )}
          {!isDraft && !server && (
            <>
              <span className="muted truncate">Through {displayLine(defaults.route ?? '')}</span>
              <Button
                size="small"
                variant="quiet"
                onClick={() => change({ server: defaults.server })}
              >
                Change…
              </Button>
            </>
          )}
        </>
      }
      onSubmit={isDraft ? saveDrafts : reviewAndSend}
      onClose={close}
    >
      <SeriesEditor state={state}>
        <div className="patch-fields in-pairs">
          <LineField
            label="To"
            autoFocus
            placeholder="list@example.org, …"
            value={addressing.to}
            onChange={(to) => change({ to })}
          />
          <LineField label="Cc" value={addressing.cc} onChange={(cc) => change({ cc })} />
          <LineField label="From" value={addressing.from} onChange={(from) => change({ from })} />
          <LineField
            label="In reply to"
            placeholder="a message id"
            value={addressing.inReplyTo}
            onChange={(inReplyTo) => change({ inReplyTo })}
          />
          {server && !isDraft && (
            <ServerFields server={server} onChange={(typed) => change({ server: typed })} />
          )}
        </div>
      </SeriesEditor>
    </FormDialog>
  );
}
