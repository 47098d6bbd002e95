import { useEffect } from 'react';

export function focusFile(): void {
  document.querySelector<HTMLElement>('.files-view .virtual-rows')?.focus();
}

/** Gives the text the keyboard once it is drawn, if what had it has gone out of sight. */
export function useStrayFocus(isDrawn: boolean): void {
  useEffect(() => {
    if (isDrawn && document.activeElement?.matches('body, [inert] *')) focusFile();
  }, [isDrawn]);
}
