import { FolderOpen } from 'lucide-react';
import { useEffect, useState } from 'react';
import { pathOfDroppedFile } from '../api/client';
import { EmptyState } from '../ui/states';
import { notify } from '../ui/toasts';
import { openRecent } from './recent';
import './welcome.css';

const carriesFiles = (event: DragEvent) => event.dataTransfer?.types.includes('Files');

/** Opens a folder dropped anywhere on the window. */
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
      for (const file of event.dataTransfer!.files) {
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
        <EmptyState icon={FolderOpen} title="Drop a folder to open its repository" />
      </div>
    )
  );
}
