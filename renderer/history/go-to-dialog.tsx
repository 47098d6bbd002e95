import { GitCommitVertical } from 'lucide-react';
import { useMemo, useState } from 'react';
import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { refIcons } from '../refs/ref-label';
import { sortRefs } from '../refs/ref-tree';
import { useRefs } from '../refs/store';
import { describeFailure } from '../ui/failure';
import { Picker, type PickerItem } from '../ui/picker';
import { Notice } from '../ui/states';
import { goToCommit, goToRef } from './navigation';

const maxSuggestions = 50;

export function GoToDialog({ close }: { close: () => void }) {
  const refs = useRefs((state) => state.refs);
  const sorted = useMemo(
    () => sortRefs(refs).map((ref) => ({ ref, name: displayName(ref.shortName) })),
    [refs],
  );
  const [text, setText] = useState('');
  const [problem, setProblem] = useState<string | null>(null);
  const revision = text.trim();

  const resolve = async () => {
    try {
      void goToCommit(await call('history.resolve', { revision }));
      close();
    } catch (error) {
      setProblem(describeFailure(error).message);
    }
  };
  const matches = sorted.filter(({ name }) => name.toLowerCase().includes(revision.toLowerCase()));
  const exact = matches.filter(({ name }) => name === revision);
  const items = [...new Set([...exact, ...matches.slice(0, maxSuggestions)])].map(
    ({ ref, name }): PickerItem => ({
      key: ref.name,
      title: name,
      icon: refIcons[ref.kind],
      run() {
        goToRef(ref);
        close();
      },
    }),
  );
  if (revision && exact.length === 0) {
    items.push({
      key: 'revision',
      title: `Go to ${revision}`,
      icon: GitCommitVertical,
      run: () => void resolve(),
    });
  }
  return (
    <Picker
      title="Go to revision"
      placeholder="Branch, tag, commit id, HEAD~3, main@{yesterday}, :/message"
      text={text}
      onTextChange={(typed) => {
        setText(typed);
        setProblem(null);
      }}
      items={items}
      onClose={close}
    >
      {problem && (
        <Notice flush tone="danger">
          {problem}
        </Notice>
      )}
    </Picker>
  );
}
