import { FolderOpen } from 'lucide-react';
import { useEffect, useState } from 'react';
import { pathOfDroppedFile } from '../api/client';
import { useFeatures } from '../app/features';
import { useApp } from '../app/store';
import { EmptyState } from '../ui/states';
import { notify, reportFailure } from '../ui/toasts';
import { openRecent } from './recent';
import './welcome.css';

const carriesFiles = (event: DragEvent) => event.dataTransfer?.types.includes('Files');

/** Gives back what none of them takes. */
function offerToFeatures({ files, items }: DataTransfer): File[] {
  const folders = [...items].map((item) => item.webkitGetAsEntry()).filter((it) => it?.isDirectory);
  const isFile = ({ name }: File) => !folders.some((folder) => folder?.name === name);
  let left = [...files];
  for (const { drop } of useApp.getState().repository ? useFeatures.getState().features : []) {
    const taken = left.filter((file) => isFile(file) && drop?.takes(file));
    if (taken.length > 0) drop?.run(taken).catch(reportFailure);
    left = left.filter((file) => !taken.includes(file));
  }
  return left;
}

/** Opens a folder dropped anywhere on the window, and hands files to the feature that takes them. */
export function DropTarget() {
  const [isDragging, setDragging] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const listen = (name: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void) =>
      window.addEventListener(name, (event) => carriesFiles(event) && handle(event), listening);
    listen('dragover', (event) => {
      event.preventDefault();
      setDragging(true);
    });
    listen('dragleave', (event) => setDragging(event.relatedTarget !== null));
    listen('drop', (event) => {
      event.preventDefault();
      setDragging(false);
      for (const file of offerToFeatures(event.dataTransfer!)) {
        const path = pathOfDroppedFile(file);
        if (path) openRecent(path);
        else
          notify({
            isFailure: true,
            message: 'A browser does not say where a dropped folder is. Use Open Repository.',
          });
      }
    });
    return () => listening.abort();
  }, []);
  return (
    isDragging && (
      <div className="drop-target">
        <EmptyState icon={FolderOpen} title="Drop a folder to open its repository">
          {useApp.getState().repository && 'Or drop patches to import them.'}
        </EmptyState>
      </div>
    )
  );
}
