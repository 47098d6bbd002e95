import { useEffect } from 'react';
import { create } from 'zustand';
import { getPreference, setPreference, usePreference } from '../api/preferences';
import { useApp } from './store';

const hiddenPreference = 'sidebar.hidden';
const narrowWindow = '(max-width: 1240px)';

/** Whether a panel beside the history has taken the sidebar's room. */
const useIsCrowded = create(() => false);

export function isSidebarShown(): boolean {
  const givesWay = useIsCrowded.getState() && useApp.getState().viewId === 'history';
  return !getPreference(hiddenPreference, false) && !givesWay;
}

export function useIsSidebarShown(): boolean {
  const [isHidden] = usePreference(hiddenPreference, false);
  const isCrowded = useIsCrowded();
  return !useApp(({ viewId }) => isCrowded && viewId === 'history') && !isHidden;
}

export function showSidebar(isShown: boolean): void {
  if (isShown) useIsCrowded.setState(false, true);
  setPreference(hiddenPreference, !isShown);
}

/** For a panel beside the history. A narrow window has no room for both that and the sidebar. */
export function useSidebarRoom(isNeeded: boolean): void {
  useEffect(() => {
    if (!isNeeded) return;
    const narrow = matchMedia(narrowWindow);
    const follow = () => useIsCrowded.setState(narrow.matches, true);
    follow();
    narrow.addEventListener('change', follow);
    return () => {
      narrow.removeEventListener('change', follow);
      useIsCrowded.setState(false, true);
    };
  }, [isNeeded]);
}
