import { ListFilter, Plus, Trash2 } from 'lucide-react';
import { useState, type SyntheticEvent } from 'react';
import type { ConfigScope, ConfigSetting } from '../../core/service/contract/config';
import { decodeName, displayLine, displayName, encodeName } from '../../core/service/model/text';
import { Button, IconButton, Segmented, TextInput } from '../ui/controls';
import { describeFailure } from '../ui/failure';
import { ErrorState, Notice } from '../ui/states';
import { notify, reportFailure } from '../ui/toasts';
import { changeConfig, hasRepository, useConfig } from './config';
import { SavedInput } from './saved-input';

const scopeNames: Record<ConfigScope, string> = {
  system: 'System',
  global: 'Global',
  local: 'Repository',
  worktree: 'Worktree',
  command: 'Environment',
};

/** Of these keys Git uses every value, and not just the last. */
const listKeys =
  /^(include(if\..*)?\.path|remote\..*\.(fetch|push|url|pushurl)|branch\..*\.merge|url\..*\.(push)?insteadof|credential\.(.*\.)?helper|http\.(.*\.)?extraheader|safe\.directory|notes\.(displayref|rewriteref)|log\.excludedecoration|(transfer|receive|uploadpack)\.hiderefs|push\.pushoption|maintenance\.repo|submodule\.active|versionsort\.suffix|blame\.ignorerevsfile)$/;

const mostRows = 300;

function Row({ setting, winner }: { setting: ConfigSetting; winner?: ConfigSetting }) {
  const { key, value, scope, file, isEditable } = setting;
  const name = displayName(key);
  const text = decodeName(value ?? 'true');
  // A field holds one line of UTF-8, so anything else would not survive an edit.
  const fitsField = value === null || (encodeName(text) === value && displayLine(text) === text);
  const remove = async () => {
    await changeConfig(scope, { key, from: value });
    notify({ message: `Removed ${name}, which was ${displayLine(text)}` });
  };
  return (
    <tr className={winner ? 'is-overridden' : ''}>
      <th scope="row" className="truncate selectable" title={name}>
        {name}
      </th>
      <td>
        {isEditable && fitsField ? (
          <SavedInput
            aria-label={`${name} in ${scopeNames[scope]}`}
            value={text}
            onSave={(typed) => changeConfig(scope, { key, from: value, to: encodeName(typed) })}
          />
        ) : (
          <div
            className="config-fixed truncate selectable"
            title={file ? `Edit it in ${displayLine(file)}` : undefined}
          >
            {displayLine(text)}
          </div>
        )}
      </td>
      <td className="muted truncate" title={displayLine(file ?? '')}>
        {scopeNames[scope]}
        {winner && (
          <span
            title={`${scopeNames[winner.scope]} wins with ${displayName(winner.value ?? 'true')}`}
          >
            , overridden
          </span>
        )}
      </td>
      <td>
        {isEditable && (
          <IconButton
            size="small"
            icon={Trash2}
            label={`Remove ${name} from ${scopeNames[scope]}`}
            onClick={() => void remove().catch(reportFailure)}
          />
        )}
      </td>
    </tr>
  );
}

function AddForm({ scope }: { scope: ConfigScope }) {
  const [key, setKey] = useState('');
  const [value, setValue] = useState('');
  const [problem, setProblem] = useState<string | null>(null);
  const add = async (event: SyntheticEvent) => {
    event.preventDefault();
    const typed = encodeName(key.trim());
    const canonical = typed.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
    const twin = useConfig
      .getState()
      .settings?.find((it) => it.key === canonical && it.scope === scope && it.isEditable);
    try {
      await changeConfig(scope, {
        key: typed,
        from: listKeys.test(canonical) ? undefined : twin?.value,
        to: encodeName(value),
      });
      setKey('');
      setValue('');
      setProblem(null);
    } catch (error) {
      setProblem(describeFailure(error).message);
    }
  };
  return (
    <>
      {problem && <Notice tone="danger">{problem}</Notice>}
      <form className="settings-bar" onSubmit={(event) => void add(event)}>
        <TextInput
          className="spacer"
          aria-label="New key"
          placeholder="section.name"
          value={key}
          onChange={({ target }) => setKey(target.value)}
        />
        <TextInput
          className="spacer"
          aria-label="New value"
          placeholder="Value"
          value={value}
          onChange={({ target }) => setValue(target.value)}
        />
        <Button type="submit" icon={Plus} disabled={key.trim() === ''}>
          Add to {scopeNames[scope]}
        </Button>
      </form>
    </>
  );
}

export function ConfigPage() {
  const { settings, failure } = useConfig();
  const [scope, setScope] = useState<ConfigScope | null>(null);
  const [filter, setFilter] = useState('');
  if (!settings)
    return failure && <ErrorState title="The settings cannot be read" failure={failure} />;
  const usual: ConfigScope[] = hasRepository()
    ? ['local', 'global', 'system']
    : ['global', 'system'];
  const scopes = settings.some((it) => it.scope === 'worktree')
    ? ['worktree' as const, ...usual]
    : usual;
  const options = [
    { value: null, label: 'All' },
    ...scopes.map((value) => ({ value, label: scopeNames[value] })),
  ];
  const winners = new Map(settings.map((setting) => [setting.key, setting]));
  const wanted = filter.trim().toLowerCase();
  const rows = settings
    .map((setting, nth) => ({
      setting,
      nth,
      winner: listKeys.test(setting.key) ? setting : winners.get(setting.key),
    }))
    .filter(({ setting }) => scope === null || setting.scope === scope)
    .filter(({ setting }) =>
      displayName(`${setting.key} ${setting.value ?? ''}`)
        .toLowerCase()
        .includes(wanted),
    )
    .sort((a, b) => a.setting.key.localeCompare(b.setting.key) || b.nth - a.nth);
  return (
    <>
      <div className="settings-bar">
        <Segmented label="Scope" value={scope} options={options} onChange={setScope} />
        <TextInput
          className="spacer"
          icon={ListFilter}
          aria-label="Filter settings"
          placeholder="Filter"
          value={filter}
          onChange={({ target }) => setFilter(target.value)}
        />
      </div>
      <div className="config-table">
        <table aria-label="Git config">
          <tbody>
            {rows.slice(0, mostRows).map(({ setting, winner, nth }) => (
              <Row
                key={`${nth} ${setting.key}`}
                setting={setting}
                winner={winner === setting ? undefined : winner}
              />
            ))}
          </tbody>
        </table>
        {rows.length === 0 && (
          <p className="muted">{wanted ? 'No setting matches.' : 'Nothing is set here.'}</p>
        )}
        {rows.length > mostRows && <p className="muted">There are more. Filter to see them.</p>}
      </div>
      <AddForm scope={scope ?? usual[0]} />
    </>
  );
}
