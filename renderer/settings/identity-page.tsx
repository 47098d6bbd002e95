import type { ConfigSetting } from '../../core/service/contract/config';
import { decodeName, displayName, encodeName } from '../../core/service/model/text';
import { Avatar } from '../ui/avatar';
import { Field } from '../ui/controls';
import { ErrorState, Notice } from '../ui/states';
import { changeConfig, hasRepository, useConfig, winningValue } from './config';
import { SavedInput } from './saved-input';

const parts = [
  ['user.name', 'Name'],
  ['user.email', 'E-mail'],
] as const;

function IdentityFields({
  settings,
  scope,
  title,
}: {
  settings: ConfigSetting[];
  scope: 'global' | 'local';
  title: string;
}) {
  const own = (all: ConfigSetting[], key: string) =>
    winningValue(
      all.filter((it) => it.scope === scope && it.isEditable),
      key,
    );
  const inherited = settings.filter(
    (it) => ['system', 'global'].includes(it.scope) && !(it.scope === scope && it.isEditable),
  );
  const save = (key: string, text: string) => {
    const from = own(useConfig.getState().settings ?? settings, key);
    return changeConfig(scope, { key, from, to: encodeName(text.trim()) || undefined });
  };
  return (
    <fieldset className="settings-identity">
      <legend>{title}</legend>
      {parts.map(([key, label]) => (
        <Field key={key} label={label}>
          {(id) => (
            <SavedInput
              id={id}
              placeholder={decodeName(winningValue(inherited, key) ?? '')}
              value={decodeName(own(settings, key) ?? '')}
              onSave={(text) => save(key, text)}
            />
          )}
        </Field>
      ))}
    </fieldset>
  );
}

export function IdentityPage() {
  const { settings, failure } = useConfig();
  if (!settings)
    return failure && <ErrorState title="The settings cannot be read" failure={failure} />;
  const [name, email] = parts.map(([key]) => displayName(winningValue(settings, key) ?? ''));
  return (
    <>
      {name && email ? (
        <div className="place" role="status">
          <Avatar name={name} />
          <span className="truncate">
            You are {name} &lt;{email}&gt;{hasRepository() && ' in this repository'}.
          </span>
        </div>
      ) : (
        <Notice>Each commit and annotated tag records a name and an e-mail address.</Notice>
      )}
      <IdentityFields settings={settings} scope="global" title="In all repositories" />
      {hasRepository() && (
        <IdentityFields
          settings={settings}
          scope="local"
          title="In this repository, if different"
        />
      )}
    </>
  );
}
