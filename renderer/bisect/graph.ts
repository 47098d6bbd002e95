import { FlaskConical, Target } from 'lucide-react';
import type { BisectSummary, Verdict } from '../../core/service/contract/bisect';
import { decodeName } from '../../core/service/model/text';
import { call } from '../api/client';
import { decorateRows, type RowDecoration, type RowDecorator } from '../history/decorations';
import { setRange, useHistory } from '../history/store';
import { termsOf, useDraft } from './draft';
import { useBisect, wordOf } from './store';
import { looks } from './verdicts';

type Badge = RowDecoration['badge'];

function badgeOf(verdict: Verdict, bisect: Pick<BisectSummary, 'terms'>): Badge {
  return { ...looks[verdict], text: wordOf(verdict, bisect) };
}

function searchDecorator(bisect: BisectSummary): RowDecorator {
  const { answers, test, stage, candidates, suspectCount } = bisect;
  const badges = new Map(
    answers.flatMap(({ ids, verdict }) => ids.map((id) => [id, badgeOf(verdict, bisect)])),
  );
  if (test) badges.set(test.id, { text: 'testing', icon: FlaskConical, tone: 'accent' });
  if (stage === 'found') {
    badges.set(candidates[0].id, {
      text: `first ${wordOf('bad', bisect)}`,
      icon: Target,
      tone: 'danger',
    });
  }
  return async (ids) => {
    // A failure here is the one that the panel explains.
    const areSuspects =
      suspectCount > 0 ? await call('bisect.areSuspects', { ids }).catch(() => null) : null;
    return ids.map((id, nth) => ({
      badge: badges.get(id),
      isDimmed: areSuspects ? !areSuspects[nth] && id !== test?.id : undefined,
    }));
  };
}

function draftDecorator(): RowDecorator {
  const draft = useDraft.getState();
  const terms = termsOf(draft);
  return (ids) =>
    ids.map((id) =>
      draft.ends.includes(id)
        ? { badge: badgeOf(id === draft.ends[0] ? 'bad' : 'good', { terms }) }
        : {},
    );
}

/** Marks the answers in the graph, and dims the commits that are cleared. */
export function decorateGraph(): void {
  const { summary, isOpen } = useBisect.getState();
  decorateRows('bisect', summary ? searchDecorator(summary) : isOpen ? draftDecorator() : null);
}

/** The range that we set, and the one that the user had before. */
let limited: { args: string[]; before: string[] } | undefined;

function rangeOf({ bad, good, firstParent, paths }: BisectSummary): string[] {
  const ends = [bad!.slice(0, 12), ...good.map((id) => `^${id.slice(0, 12)}`)];
  return [
    ...(firstParent ? ['--first-parent'] : []),
    ...ends,
    ...(paths.length > 0 ? ['--', ...paths.map(decodeName)] : []),
  ];
}

/** Keeps the graph to the suspects while that is asked for. */
export function limitGraph(): void {
  const { summary, showsOnlySuspects } = useBisect.getState();
  const { args } = useHistory.getState();
  const wanted = showsOnlySuspects && summary?.suspectCount ? rangeOf(summary) : null;
  if (wanted?.join('\0') === limited?.args.join('\0')) return;
  const before = limited?.before ?? args;
  limited = wanted ? { args: wanted, before } : undefined;
  setRange(wanted ?? before);
}

/** A range that the user types takes over. */
export function noticeRange(args: string[]): void {
  if (!limited || limited.args === args) return;
  limited = undefined;
  useBisect.setState({ showsOnlySuspects: false });
}
