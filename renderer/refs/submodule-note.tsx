import { PencilLine } from 'lucide-react';
import type { SubmoduleSummary } from '../../core/service/contract/submodules';
import { revealControls } from '../../core/service/model/text';
import { countOf, formatCount, shortId } from '../ui/format';
import { useSubmodules } from './submodules';

function wordsFor({ standing, id }: SubmoduleSummary): [note: string, sentence: string] {
  const recorded = `the recorded commit, ${shortId(id)}`;
  switch (standing.kind) {
    case 'current':
      return [shortId(id), 'On the recorded commit'];
    case 'absent':
      return ['empty', 'Not checked out. Update it to get its files'];
    case 'conflicted':
      return ['conflict', 'Both sides moved it'];
    case 'unfetched':
      return ['outdated', `It has not fetched ${recorded}`];
    case 'broken':
      return ['broken', revealControls(standing.problem)];
    case 'moved': {
      const { ahead, behind } = standing;
      if (ahead > 0 && behind > 0) return ['diverged', `It has diverged from ${recorded}`];
      const [count, way, word] = ahead
        ? [ahead, 'ahead', 'ahead of']
        : [behind, 'behind', 'behind'];
      return [`${formatCount(count)} ${way}`, `${countOf(count, 'commit')} ${word} ${recorded}`];
    }
  }
}

export function SubmoduleNote({ id, submodule }: { id: string; submodule: SubmoduleSummary }) {
  const isDirty = useSubmodules(({ dirty }) => dirty.includes(submodule.path));
  const [note, sentence] = wordsFor(submodule);
  return (
    <span id={id} className={`sidebar-standing is-${submodule.standing.kind}`} title={sentence}>
      {isDirty && <PencilLine size={11} role="img" aria-label="Has uncommitted work" />}
      {note}
    </span>
  );
}
