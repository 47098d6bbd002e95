import { FolderGit2, ShieldCheck } from 'lucide-react';
import { useState } from 'react';
import { displayLine } from '../../core/service/model/text';
import { preferenceKeys, setPreference } from '../api/preferences';
import { useApp } from '../app/store';
import { withdrawTrust } from '../operations/trust';
import { Button } from '../ui/controls';
import { EmptyState } from '../ui/states';

const keyStart = 'repository.trust:';

function trustedPaths(): string[] {
  return preferenceKeys().flatMap((key) =>
    key.startsWith(keyStart) ? key.slice(keyStart.length) : [],
  );
}

export function TrustPage() {
  const [paths, setPaths] = useState(trustedPaths);
  const withdraw = (path: string) => {
    if (path === useApp.getState().repository?.path) withdrawTrust();
    else setPreference(keyStart + path, undefined);
    setPaths(trustedPaths());
  };
  if (paths.length === 0) {
    return (
      <EmptyState icon={ShieldCheck} title="No repository is trusted">
        Plait asks before it runs a hook, or a program that a repository’s own config names.
      </EmptyState>
    );
  }
  return (
    <>
      <p className="muted">
        These may run their hooks and the programs in their config. Plait asks again whenever those
        change.
      </p>
      <ul aria-label="Trusted repositories">
        {paths.map((path) => (
          <li key={path} className="settings-row">
            <FolderGit2 size={15} className="muted" aria-hidden />
            <span className="truncate spacer" title={displayLine(path)}>
              {displayLine(path)}
            </span>
            <Button size="small" onClick={() => withdraw(path)}>
              Stop Trusting
            </Button>
          </li>
        ))}
      </ul>
    </>
  );
}
