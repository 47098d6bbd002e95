import { GitCommitVertical } from 'lucide-react';
import { useMemo, useState } from 'react';
import { displayLine, displayName, encodeName } from '../../core/service/model/text';
import { refItem, useBranches } from '../branches/pickers';
import { sortRefs } from '../refs/ref-tree';
import { useRefs } from '../refs/store';
import { showDialog } from '../ui/dialog';
import { Picker } from '../ui/picker';
import { compare, sideOf, type Side } from './store';

const mostListed = 80;

/** A branch, a tag or any revision, to set against `other`. */
export function chooseSide(other: Side): Promise<Side | undefined> {
  return showDialog<Side>((close) => <SidePicker other={other} close={close} />);
}

export async function askToCompare(base: Side): Promise<void> {
  const other = await chooseSide(base);
  if (other) compare(base, other);
}

function SidePicker({ other, close }: { other: Side; close: (side?: Side) => void }) {
  const [text, setText] = useState('');
  const typed = text.trim();
  const refs = useRefs((state) => state.refs);
  const tags = useMemo(
    () => sortRefs(refs.filter((it) => it.kind === 'tag' && !it.leadsTo)),
    [refs],
  );
  const matching = [
    ...useBranches(text, ({ name }) => (name === other.revision ? null : 0)),
    ...tags.filter((tag) => displayName(tag.shortName).toLowerCase().includes(typed.toLowerCase())),
  ];
  const exact = matching.filter(({ shortName }) => displayName(shortName) === typed);
  const items = [...new Set([...exact, ...matching])]
    .slice(0, mostListed)
    .map((ref) => refItem(ref, false, () => close(sideOf(ref))));
  if (typed !== '' && exact.length === 0) {
    const label = displayLine(typed);
    const run = () => close({ revision: encodeName(typed), label });
    items.push({ key: 'revision', title: `The revision ${label}`, icon: GitCommitVertical, run });
  }
  return (
    <Picker
      title="Choose what to compare"
      placeholder={`The branch, tag or commit to compare with ${other.label}`}
      {...{ text, items }}
      onTextChange={setText}
      onClose={close}
    />
  );
}
