import { CaseSensitive, Regex } from 'lucide-react';
import { IconButton } from '../ui/controls';
import { changeQuery } from './commands';
import { useSearch } from './store';

export function ModeButtons() {
  const { matchCase, isRegex } = useSearch(({ query }) => query);
  return (
    <>
      <IconButton
        icon={CaseSensitive}
        label="Match case in the search"
        shortcut="Alt+C"
        pressed={matchCase}
        onClick={() => changeQuery({ matchCase: !matchCase })}
      />
      <IconButton
        icon={Regex}
        label="Search by regular expression"
        shortcut="Alt+R"
        pressed={isRegex}
        onClick={() => changeQuery({ isRegex: !isRegex })}
      />
    </>
  );
}
