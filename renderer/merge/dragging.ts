import type { DragEvent } from 'react';
import type { RefSummary } from '../../core/service/contract/refs';
import { reportFailure } from '../ui/toasts';
import { canBeginOperation } from './store';

const mediaType = 'application/x-plait-ref';

/** What a drag carries cannot be read until the drop, and a target must judge it before. */
let dragged: RefSummary | null = null;

/** Nothing can be merged into a remote's branch, so a drop on one can only mean a rebase. */
async function askAboutDrop(source: RefSummary, target: RefSummary): Promise<void> {
  if (target.kind === 'branch')
    return (await import('./merge-dialog')).askToMerge({ id: source.id, ref: source }, target);
  return (await import('../rebase/dialogs')).askToRebase({
    branch: source.name,
    onto: target.name,
  });
}

/** Props for an element that stands for a ref: it can be dragged, and a branch takes a drop. */
export function mergeByDragging(ref: RefSummary) {
  const sourceOf = ({ dataTransfer }: DragEvent) =>
    dataTransfer.types.includes(mediaType) &&
    (ref.kind === 'branch' || (ref.kind === 'remote' && dragged?.kind === 'branch')) &&
    dragged?.name !== ref.name &&
    canBeginOperation()
      ? dragged
      : null;
  const mark = (event: DragEvent, isOver: boolean) =>
    event.currentTarget.toggleAttribute('data-merge-target', isOver);
  return {
    draggable: !ref.leadsTo,
    onDragStart({ dataTransfer }: DragEvent) {
      dragged = ref;
      dataTransfer.setData(mediaType, ref.id);
      dataTransfer.effectAllowed = 'link';
    },
    onDragEnd: () => void (dragged = null),
    onDragOver(event: DragEvent) {
      if (!sourceOf(event)) return;
      event.preventDefault();
      mark(event, true);
    },
    onDragLeave: (event: DragEvent) => mark(event, false),
    onDrop(event: DragEvent) {
      const source = sourceOf(event);
      event.preventDefault();
      mark(event, false);
      if (source) askAboutDrop(source, ref).catch(reportFailure);
    },
  };
}
