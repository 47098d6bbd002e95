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

interface GoToProps {
  close: () => void;
  title?: string;
  /** In place of selecting the commit in the history. */
  onChoose?: (id: string) => void;
  /** Offered ahead of the refs. */
  first?: PickerItem;
}

export function GoToDialog({ close, title = 'Go to revision', onChoose, first }: GoToProps) {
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
      void (onChoose ?? goToCommit)(await call('history.resolve', { revision }));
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
        if (onChoose && !ref.leadsTo) onChoose(ref.id);
        else goToRef(ref);
        close();
      },
    }),
  );
  if (first?.title.toLowerCase().startsWith(revision.toLowerCase()) && exact.length === 0) {
    items.unshift({
      ...first,
      run() {
        first.run();
        close();
      },
    });
  }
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
      title={title}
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
