import { useState } from 'react';
import { encodeName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { perform } from '../operations/perform';
import { winningValue } from '../settings/config';
import { Choice, Field, TextArea } from '../ui/controls';
import { FormDialog } from '../ui/dialog';
import { NameField, PlaceLine, useNameProblem, type Place } from './parts';

export function TagDialog({ place, close }: { place: Place; close: () => void }) {
  const [text, setText] = useState('');
  const [message, setMessage] = useState('');
  const [wantsSignature, setWantsSignature] = useState<boolean>();
  const { answer: settings = [] } = useAnswer('config.list', {});
  const sign =
    wantsSignature ?? /^(true|yes|on|1)$/i.test(winningValue(settings, 'tag.gpgsign') ?? '');
  const problem = useNameProblem(text, 'tag');
  const hasMessage = message.trim() !== '';
  const kind = sign ? 'Signed' : hasMessage ? 'Annotated' : 'Lightweight';
  const create = () => {
    const annotation =
      sign || hasMessage ? { message: hasMessage ? message : text, sign } : undefined;
    const tag = { name: encodeName(text), target: place.id, annotation };
    return perform('tag.create', tag, { label: 'Tagging', done: `Created tag ${text}` });
  };
  return (
    <FormDialog
      title="New tag"
      submitLabel={`Create ${kind} Tag`}
      canSubmit={!problem}
      onSubmit={create}
      onClose={close}
    >
      <PlaceLine label="On" place={place} />
      <NameField placeholder="v1.0.0" value={text} problem={problem} onChange={setText} />
      <Field label="Message" hint="With a message, the tag also records who made it, and when.">
        {(id) => (
          <TextArea
            id={id}
            rows={3}
            placeholder="Optional"
            value={message}
            onChange={({ target }) => setMessage(target.value)}
          />
        )}
      </Field>
      <Choice label="Sign it with my key" checked={sign} onChange={setWantsSignature} />
    </FormDialog>
  );
}
