import { useState } from 'react';
import { actionsMayHaveChanged } from '../actions/registry';
import { call } from '../api/client';
import { useAnswer } from '../api/use-answer';
import { Choice } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { Notice } from '../ui/states';
import { notify } from '../ui/toasts';
import './sharing.css';
import { useShare } from './store';

/** Settles once the server listens, or has failed to. */
function startSharing(address: string | undefined, controller: AbortController): Promise<void> {
  const stop = () => controller.abort();
  return new Promise((resolve, reject) => {
    let hasStarted = false;
    call(
      'share.serve',
      { address },
      {
        signal: controller.signal,
        onUpdate(status) {
          useShare.setState({ share: { ...status, isOnNetwork: address !== undefined, stop } });
          hasStarted = true;
          actionsMayHaveChanged();
          resolve();
        },
      },
    ).catch((error: Error) => {
      if (!hasStarted) return reject(error);
      useShare.setState({ share: null });
      actionsMayHaveChanged();
      const { code, message } = describeFailure(error);
      if (code === 'cancelled') notify({ message: 'Stopped sharing' });
      else notify({ message: `Sharing has stopped. ${message}`, isFailure: true });
    });
  });
}

function ShareDialog({ close }: { close: () => void }) {
  const [address, setAddress] = useState<string>();
  const [controller] = useState(() => new AbortController());
  const { answer: networks, failure } = useAnswer('share.networks', {});
  const dismiss = () => {
    if (!useShare.getState().share) controller.abort();
    close();
  };
  const choice = (value: string | undefined) =>
    ({
      type: 'radio',
      name: 'audience',
      checked: address === value,
      onChange: () => setAddress(value),
    }) as const;
  return (
    <FormDialog
      title="Share this repository"
      width={480}
      submitLabel="Start Sharing"
      onSubmit={() => startSharing(address, controller)}
      onClose={dismiss}
    >
      <p className="muted">
        Lets others clone and fetch your branches and tags until you stop or close this window. They
        cannot push, and do not get your stashes or uncommitted changes.
      </p>
      <div className="choices" role="radiogroup" aria-label="Who can reach it">
        <Choice
          {...choice(undefined)}
          label="Only this computer"
          hint="For another account here, or the far end of an SSH tunnel."
        />
        {networks?.map((network) => (
          <Choice
            key={network.address}
            {...choice(network.address)}
            label="Other computers on the network"
            hint={`At ${network.address}, on ${network.name}.`}
          />
        ))}
        {!networks?.length && (
          <Choice
            {...choice('')}
            disabled
            label="Other computers on the network"
            hint={
              failure?.message ??
              (networks ? 'This computer is on no network.' : 'Looking for networks…')
            }
          />
        )}
      </div>
      {address !== undefined && (
        <Notice tone="warning">
          Anyone there who has the address can copy the whole history, and it travels unencrypted.
          Use a network that you trust.
        </Notice>
      )}
    </FormDialog>
  );
}

export const askToShare = () => showDialog((close) => <ShareDialog close={close} />);
