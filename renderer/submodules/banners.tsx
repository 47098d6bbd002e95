import { Boxes, CloudOff, Copy, TriangleAlert } from 'lucide-react';
import { useState } from 'react';
import { displayName, revealControls } from '../../core/service/model/text';
import { useBisect } from '../bisect/store';
import '../merge/merge.css';
import { useSubmodules } from '../refs/submodules';
import { copyText } from '../ui/clipboard';
import { Button } from '../ui/controls';
import { countOf } from '../ui/format';
import { reportFailure } from '../ui/toasts';
import { update } from './commands';
import './submodules.css';

function UpdateOffer({ paths }: { paths: string[] }) {
  const [isBusy, setBusy] = useState(false);
  const isInBisect = useBisect(({ summary }) => !!summary?.updatesSubmodules);
  if (isInBisect) return null;
  const accept = () => {
    setBusy(true);
    void update(paths)
      .catch(reportFailure)
      .finally(() => setBusy(false));
  };
  return (
    <section className="operation-banner" aria-label="Submodules to update">
      <Boxes size={15} aria-hidden />
      <strong>
        {countOf(paths.length, 'submodule')} {paths.length === 1 ? 'does' : 'do'} not match this
        commit
      </strong>
      <span className="truncate spacer">{paths.map(displayName).join(', ')}</span>
      <Button size="small" variant="primary" disabled={isBusy} onClick={accept}>
        Update
      </Button>
      <Button size="small" onClick={() => useSubmodules.setState({ leftBehind: [] })}>
        Not Now
      </Button>
    </section>
  );
}

const lfsCommands = 'git lfs install && git lfs pull';

function LfsWarning({ isInstalled }: { isInstalled: boolean }) {
  const [isDismissed, setDismissed] = useState(false);
  if (isDismissed) return null;
  const advice = `This repository’s large files are only pointers. ${isInstalled ? 'Run' : 'Install git-lfs, then run'}`;
  return (
    <section className="operation-banner submodule-warning" aria-label="Git LFS">
      <CloudOff size={15} aria-hidden />
      <strong>Git LFS is not {isInstalled ? 'set up' : 'installed'}</strong>
      <span className="truncate spacer" title={`${advice} ${lfsCommands}`}>
        {advice} <code>{lfsCommands}</code>
      </span>
      <Button size="small" icon={Copy} onClick={() => copyText(lfsCommands, 'the commands')}>
        Copy
      </Button>
      <Button size="small" onClick={() => setDismissed(true)}>
        Dismiss
      </Button>
    </section>
  );
}

export default function Banners() {
  const { leftBehind, lfs, failure } = useSubmodules();
  return (
    <>
      {failure && (
        <section className="operation-banner submodule-warning" aria-label="Submodules">
          <TriangleAlert size={15} aria-hidden />
          <strong>The submodules cannot be listed</strong>
          <span className="truncate spacer">{revealControls(failure.message)}</span>
        </section>
      )}
      {leftBehind.length > 0 && <UpdateOffer paths={leftBehind} />}
      {lfs && lfs !== 'ready' && <LfsWarning isInstalled={lfs === 'not-set-up'} />}
    </>
  );
}
