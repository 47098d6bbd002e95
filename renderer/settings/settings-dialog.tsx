import { FileCog, Server, ShieldCheck, SlidersHorizontal, UserRound, X } from 'lucide-react';
import { Tabs } from 'radix-ui';
import { useEffect } from 'react';
import { onEvent } from '../api/client';
import { RemotesPage } from '../remotes/settings-page';
import { IconButton } from '../ui/controls';
import { Dialog } from '../ui/dialog';
import { refreshConfig } from './config';
import { ConfigPage } from './config-page';
import { GeneralPage } from './general-page';
import { IdentityPage } from './identity-page';
import './settings.css';
import { TrustPage } from './trust-page';

const pages = [
  ['General', SlidersHorizontal, GeneralPage],
  ['Identity', UserRound, IdentityPage],
  ['Remotes', Server, RemotesPage],
  ['Git Config', FileCog, ConfigPage],
  ['Trust', ShieldCheck, TrustPage],
] as const;

export function SettingsDialog({ close }: { close: () => void }) {
  useEffect(() => onEvent('repository-changed', () => void refreshConfig()), []);
  return (
    <Dialog bare title="Settings" width={860} onClose={close}>
      <Tabs.Root className="settings" orientation="vertical" defaultValue="0">
        <div className="settings-side">
          <p aria-hidden>Settings</p>
          <Tabs.List aria-label="Settings">
            {pages.map(([title, Icon], nth) => (
              <Tabs.Trigger key={title} value={`${nth}`}>
                <Icon size={15} aria-hidden />
                {title}
              </Tabs.Trigger>
            ))}
          </Tabs.List>
        </div>
        {pages.map(([title, , Page], nth) => (
          <Tabs.Content key={title} className="settings-page" value={`${nth}`} tabIndex={-1}>
            <h3 className="settings-title">{title}</h3>
            <Page />
          </Tabs.Content>
        ))}
      </Tabs.Root>
      <IconButton className="dialog-close" icon={X} label="Close" onClick={() => close()} />
    </Dialog>
  );
}
