import { SlidersHorizontal } from 'lucide-react';
import { useMemo } from 'react';
import type { BlameChoices } from '../../../core/service/contract/files';
import { setPreference, usePreference } from '../../api/preferences';
import { IconButton } from '../../ui/controls';
import { DropdownMenu, type MenuEntry } from '../../ui/menu';

const followings: [BlameChoices['follow'], string][] = [
  ['renames', 'Follow Renamed Files Only'],
  ['moves', 'Also Lines Moved Within the File'],
  ['copies', 'Also Lines Moved or Copied from Other Files'],
];

export function useBlameChoices(): BlameChoices {
  const [ignoreWhitespace] = usePreference('blame.ignoreWhitespace', false);
  const [ignoresListed] = usePreference('blame.ignoresListed', true);
  const [name] = usePreference('blame.follow', '');
  return useMemo(() => {
    const [follow] = followings.find(([known]) => known === name) ?? followings[0];
    return { ignoreWhitespace, ignoresListed, follow };
  }, [ignoreWhitespace, ignoresListed, name]);
}

export function BlameOptions() {
  const choices = useBlameChoices();
  const toggle = (name: 'ignoreWhitespace' | 'ignoresListed', title: string): MenuEntry => ({
    title,
    checked: choices[name],
    run: () => setPreference(`blame.${name}`, !choices[name]),
  });
  const entries = () => [
    toggle('ignoreWhitespace', 'Ignore Whitespace'),
    toggle('ignoresListed', 'Ignore the Commits in blame.ignoreRevsFile'),
    ...followings.map(([follow, title]) => ({
      title,
      group: 'follow',
      checked: choices.follow === follow,
      run: () => setPreference('blame.follow', follow),
    })),
  ];
  return (
    <DropdownMenu entries={entries}>
      <IconButton icon={SlidersHorizontal} label="Blame options" />
    </DropdownMenu>
  );
}
