import { FileTerminal, Settings2 } from 'lucide-react';
import type { RepositoryProgram, TrustRequest } from '../../core/service/contract/operations';
import { displayLine, revealControls } from '../../core/service/model/text';
import { Button } from '../ui/controls';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/states';
import './trust-dialog.css';

interface TrustDialogProps {
  request: TrustRequest;
  wasTrusted: boolean;
  onClose: (isTrusted?: true) => void;
}

export function TrustDialog({ request, wasTrusted, onClose }: TrustDialogProps) {
  const diverts = request.programs.some(({ kind }) => kind === 'connection');
  const runs = !diverts || request.programs.some(({ kind }) => kind !== 'connection');
  const title = runs
    ? 'Let this repository run programs?'
    : 'Use this repository’s connection settings?';
  return (
    <Dialog title={title} width={620} onClose={onClose}>
      {wasTrusted && <Notice tone="warning">This is not what you agreed to before.</Notice>}
      <p className="selectable">
        <strong className="trust-folder">{displayLine(request.folder)}</strong>{' '}
        {runs && 'names the programs below, which can do anything that you can. '}
        {diverts &&
          `${runs ? 'It also has' : 'has'} proxy or TLS settings that could hand your login to someone else. `}
        Allow them only if you trust where they came from. Plait asks again if this list changes.
      </p>
      <ul className="trust-programs selectable" aria-label="Programs" tabIndex={0}>
        {request.programs.map((program, nth) => (
          <Program key={nth} {...program} />
        ))}
      </ul>
      <div className="dialog-buttons">
        {/* An Enter meant for the commit box must not give the answer. */}
        <Button autoFocus onClick={() => onClose()}>
          Cancel
        </Button>
        <Button variant="primary" onClick={() => onClose(true)}>
          Trust and Continue
        </Button>
      </div>
    </Dialog>
  );
}

function Program({ kind, name, command, script }: RepositoryProgram) {
  const Icon = kind === 'hook' ? FileTerminal : Settings2;
  return (
    <li>
      <h3>
        <Icon size={14} aria-hidden />
        {displayLine(name)}
        <span className="muted">{kind === 'hook' ? 'hook' : 'from the repository’s config'}</span>
      </h3>
      {kind === 'hook' && <p className="muted">{displayLine(command)}</p>}
      {(kind !== 'hook' || script) && (
        <pre className="mono">{revealControls(script ?? command).trimEnd()}</pre>
      )}
    </li>
  );
}
