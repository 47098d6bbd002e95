import { FolderOpen } from 'lucide-react';
import { useRef, useState } from 'react';
import { Button, Field, TextArea } from '../ui/controls';
import { FormDialog } from '../ui/dialog';
import { reportFailure } from '../ui/toasts';
import { replay } from './commands';
import { currentBisect } from './store';

export function ReplayDialog({ close }: { close: () => void }) {
  const [log, setLog] = useState('');
  const picker = useRef<HTMLInputElement>(null);
  const hint = `As saved by Plait or printed by git bisect log.${currentBisect() ? ' It takes the place of the bisect in progress.' : ''}`;
  return (
    <FormDialog
      title="Replay a bisect"
      width={560}
      submitLabel="Replay"
      canSubmit={log.trim() !== ''}
      onSubmit={() => replay(log)}
      extraButtons={
        <Button icon={FolderOpen} onClick={() => picker.current?.click()}>
          Open a File…
        </Button>
      }
      onClose={close}
    >
      <Field label="Log" hint={hint}>
        {(id) => (
          <TextArea
            id={id}
            className="mono"
            rows={10}
            wrap="off"
            autoFocus
            placeholder="git bisect start …"
            value={log}
            onChange={({ target }) => setLog(target.value)}
          />
        )}
      </Field>
      <input
        ref={picker}
        type="file"
        hidden
        onChange={({ target }) => void target.files?.[0]?.text().then(setLog, reportFailure)}
      />
    </FormDialog>
  );
}
