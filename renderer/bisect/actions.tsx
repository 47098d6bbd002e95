import {
  ClipboardCopy,
  Copy,
  Flag,
  ListFilter,
  Replace,
  RotateCcw,
  Save,
  ScanSearch,
} from 'lucide-react';
import type { Verdict } from '../../core/service/contract/bisect';
import { defineAction } from '../actions/action';
import { call } from '../api/client';
import { useApp } from '../app/store';
import { decorationOf } from '../history/decorations';
import { hasCommits } from '../refs/store';
import { copyText } from '../ui/clipboard';
import { showDialog } from '../ui/dialog';
import { answer, finish, saveLog, visit } from './commands';
import { markInDraft, termsOf, useDraft } from './draft';
import { ReplayDialog } from './replay-dialog';
import { copyReport } from './report';
import { stopRun } from './run';
import { isUnderWay, useRun } from './run-store';
import { currentBisect, isReady, openPanel, titleOf, useBisect } from './store';
import { looks, verdicts } from './verdicts';

const isShown = () => useBisect.getState().isOpen && useApp.getState().viewId === 'history';
const isFree = () => !useBisect.getState().isBusy && !isUnderWay(useRun.getState());
const isBisecting = () => currentBisect() !== null;
const wordsInUse = () => currentBisect() ?? { terms: termsOf(useDraft.getState()) };
const usualWords = { terms: { good: 'good', bad: 'bad' } };

const searching = { menu: 'repository', group: '5-bisect' } as const;
const logging = { menu: 'repository', group: '5-bisect-log' } as const;
const marking = { on: 'commit', group: '6-bisect' } as const;

function verdictActions(verdict: Verdict) {
  const { icon, shortcut } = looks[verdict];
  const marked = (words: typeof usualWords) =>
    verdict === 'skip' ? 'Bisect: Skip This Commit' : `Bisect: Mark as ${titleOf(verdict, words)}`;
  return [
    defineAction({
      ...searching,
      id: `bisect.${verdict}`,
      title: `Bisect: Answer ${titleOf(verdict, usualWords)}`,
      titleFor: () => `Bisect: Answer ${titleOf(verdict, wordsInUse())}`,
      icon,
      shortcut,
      when() {
        const bisect = currentBisect();
        return !!bisect?.test && (verdict === 'skip' || isReady(bisect)) && isShown() && isFree();
      },
      run: () => answer([{ id: currentBisect()!.test!.id, verdict }]),
    }),
    defineAction({
      ...marking,
      id: `commit.bisect.${verdict}`,
      title: marked(usualWords),
      titleFor: () => marked(wordsInUse()),
      icon,
      when: () => isFree() && (verdict !== 'skip' || isBisecting()),
      run({ id }) {
        openPanel();
        return isBisecting() || verdict === 'skip'
          ? answer([{ id, verdict }])
          : markInDraft(verdict, id);
      },
    }),
  ];
}

export const bisectActions = [
  defineAction({
    ...searching,
    id: 'bisect.show',
    title: 'Bisect',
    icon: ScanSearch,
    toolbar: { order: 26, label: 'Bisect' },
    when: hasCommits,
    checked: isShown,
    run: () => (isShown() ? useBisect.setState({ isOpen: false }) : openPanel()),
  }),
  ...verdicts.flatMap(verdictActions),
  defineAction({
    ...marking,
    id: 'commit.bisectHere',
    title: 'Bisect: Test This One Instead',
    icon: Replace,
    when({ id }) {
      const { isDimmed, badge } = decorationOf(id);
      return currentBisect()?.stage === 'testing' && isDimmed === false && !badge && isFree();
    },
    run: ({ id }) => visit(id),
  }),
  defineAction({
    ...searching,
    id: 'bisect.onlySuspects',
    title: 'Bisect: Show Only Suspects',
    icon: ListFilter,
    when: isBisecting,
    checked: () => useBisect.getState().showsOnlySuspects,
    run: () =>
      useBisect.setState(({ showsOnlySuspects }) => ({ showsOnlySuspects: !showsOnlySuspects })),
  }),
  defineAction({
    ...searching,
    id: 'bisect.finish',
    title: 'Finish Bisect',
    icon: Flag,
    when: () => isBisecting() || useBisect.getState().failure !== null,
    run: () => stopRun().then(() => finish()),
  }),
  defineAction({
    ...logging,
    id: 'bisect.copyReport',
    title: 'Copy Bisect Report',
    icon: ClipboardCopy,
    when: () => !!currentBisect()?.candidates.length,
    run: () => copyReport(currentBisect()!),
  }),
  defineAction({
    ...logging,
    id: 'bisect.copyLog',
    title: 'Copy Bisect Log',
    icon: Copy,
    when: isBisecting,
    run: async () => copyText(await call('bisect.log', {}), 'the log'),
  }),
  defineAction({
    ...logging,
    id: 'bisect.saveLog',
    title: 'Save Bisect Log…',
    icon: Save,
    when: isBisecting,
    run: saveLog,
  }),
  defineAction({
    ...logging,
    id: 'bisect.replay',
    title: 'Replay a Bisect Log…',
    icon: RotateCcw,
    when: () => hasCommits() && isFree(),
    run: () => showDialog((close) => <ReplayDialog close={close} />),
  }),
];
