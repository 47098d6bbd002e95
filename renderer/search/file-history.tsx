import { File, Folder, History } from 'lucide-react';
import { useState } from 'react';
import { pathArgument } from '../../core/service/model/search-query';
import { decodeName, displayName, encodeName } from '../../core/service/model/text';
import { call } from '../api/client';
import { setPreference } from '../api/preferences';
import { useAnswer } from '../api/use-answer';
import { setRange } from '../history/store';
import { showDialog } from '../ui/dialog';
import { Picker } from '../ui/picker';
import { Notice } from '../ui/states';
import { reportFailure } from '../ui/toasts';
import { changeQuery } from './commands';

/** `commit` is where the file was seen, which may be on a branch that HEAD lacks. */
export async function showFileHistory(path: string, commit?: string): Promise<void> {
  const start = commit ? await call('search.startFor', { id: commit }) : 'HEAD';
  changeQuery({ text: '' });
  setPreference('history.detailMaximised', false);
  setRange(['--follow', start, '--', pathArgument(decodeName(path.replace(/\/$/, '')))]);
}

function FilePicker({ close }: { close: () => void }) {
  const [text, setText] = useState('');
  const typed = text.trim();
  const { answer, failure } = useAnswer('search.paths', { text: typed });
  const choose = (path: string) => () => {
    close();
    showFileHistory(path).catch(reportFailure);
  };
  // The last answer stays while the next is on its way.
  const found = (answer ?? [])
    .filter((path) => decodeName(path).toLowerCase().includes(typed.toLowerCase()))
    .map((path) => ({
      key: path,
      title: displayName(path),
      icon: path.endsWith('/') ? Folder : File,
      run: choose(path),
    }));
  const asTyped = {
    key: '/',
    title: `${typed} (not in the current commit)`,
    icon: History,
    run: choose(encodeName(typed)),
  };
  return (
    <Picker
      title="File history"
      placeholder="Type part of a file’s or a folder’s path"
      text={text}
      onTextChange={setText}
      items={answer?.length === 0 && typed ? [asTyped] : found}
      onClose={close}
    >
      {failure && <Notice tone="danger">{failure.message}</Notice>}
    </Picker>
  );
}

export const pickFileForHistory = () => showDialog((close) => <FilePicker close={close} />);
