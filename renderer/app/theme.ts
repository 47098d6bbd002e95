import { create } from 'zustand';
import type { Theme } from '../../core/service/contract/app';
import { call } from '../api/client';
import { getPreference, onPreferenceChange, setPreference } from '../api/preferences';
import { reportFailure } from '../ui/toasts';

/** What a canvas must be redrawn for. */
export const useAppearance = create(() => ({
  theme: 'light',
  pixelRatio: window.devicePixelRatio,
}));

const systemIsDark = window.matchMedia('(prefers-color-scheme: dark)');

export function chosenTheme(): Theme {
  return getPreference<Theme>('theme', 'system');
}

export function chooseTheme(theme: Theme): void {
  setPreference('theme', theme);
  call('app.setTheme', { theme }).catch(reportFailure);
}

export function followAppearance(): void {
  systemIsDark.addEventListener('change', applyTheme);
  onPreferenceChange('theme', applyTheme);
  applyTheme();
  followPixelRatio();
}

function applyTheme(): void {
  const chosen = chosenTheme();
  const theme =
    chosen === 'dark' || (chosen !== 'light' && systemIsDark.matches) ? 'dark' : 'light';
  document.documentElement.dataset.theme = theme;
  useAppearance.setState({ theme });
}

function followPixelRatio(): void {
  const pixelRatio = window.devicePixelRatio;
  useAppearance.setState({ pixelRatio });
  window
    .matchMedia(`(resolution: ${pixelRatio}dppx)`)
    .addEventListener('change', followPixelRatio, { once: true });
}
