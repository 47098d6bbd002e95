import { useState } from 'react';
import type { RefKind } from '../../core/service/contract/refs';
import { displayName } from '../../core/service/model/text';
import { useAnswer } from '../api/use-answer';
import { refItem } from '../branches/pickers';
import { goToRef } from '../history/navigation';
import { showDialog } from '../ui/dialog';
import { countOf, shortId } from '../ui/format';
import { Picker } from '../ui/picker';
import { Notice } from '../ui/states';

const mostListed = 100;

type Shown = 'branches' | 'tags';

export function showContaining(id: string, only?: Shown): Promise<void> {
  return showDialog((close) => <ContainingPicker {...{ id, only, close }} />);
}

function ContainingPicker({ id, only, close }: { id: string; only?: Shown; close: () => void }) {
  const [text, setText] = useState('');
  const { answer, failure } = useAnswer('lineage.containing', { id });
  const isWanted = (kind: RefKind) => !only || (kind === 'tag') === (only === 'tags');
  const wanted = text.trim().toLowerCase();
  const matching = (answer ?? []).filter(
    ({ kind, shortName }) =>
      isWanted(kind) && displayName(shortName).toLowerCase().includes(wanted),
  );
  const items = matching.slice(0, mostListed).map((ref) =>
    refItem(ref, false, () => {
      close();
      goToRef(ref);
    }),
  );
  const title = `${only === 'tags' ? 'Tags' : only ? 'Branches' : 'Branches and tags'} that contain ${shortId(id)}`;
  if (!answer && !failure) return null;
  return (
    <Picker placeholder={title} {...{ title, text, items }} onTextChange={setText} onClose={close}>
      {failure && (
        <Notice flush tone="danger">
          {failure.message}
        </Notice>
      )}
      {matching.length > mostListed && (
        <Notice flush>
          The first {mostListed} of {countOf(matching.length, 'name')}. Type to find any other.
        </Notice>
      )}
    </Picker>
  );
}
