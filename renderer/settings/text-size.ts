import { call } from '../api/client';
import { getPreference, onPreferenceChange, setPreference } from '../api/preferences';
import { startup } from '../api/startup';
import { reportFailure } from '../ui/toasts';

export interface Scale {
  preference: string;
  usual: number;
  steps: number[];
}

/** In pixels. */
export const codeSize: Scale = {
  preference: 'codeSize',
  usual: 12,
  steps: [10, 11, 12, 13, 14, 15, 16, 18, 20],
};
/** In percent. */
export const zoom: Scale = {
  preference: 'zoom',
  usual: 100,
  steps: [80, 90, 100, 110, 125, 150, 175, 200],
};

/** A browser has a zoom of its own. */
export const canZoom = startup.host === 'electron';

export function valueOn({ preference, usual, steps }: Scale): number {
  const value = getPreference(preference, usual);
  return steps.includes(value) ? value : usual;
}

/** Undefined at the end of the scale. */
export function neighbourOn(scale: Scale, direction: 1 | -1): number | undefined {
  return scale.steps[scale.steps.indexOf(valueOn(scale)) + direction];
}

export function stepOn(scale: Scale, direction: 1 | -1): void {
  setPreference(scale.preference, neighbourOn(scale, direction) ?? valueOn(scale));
}

function follow(scale: Scale, apply: (value: number) => void): void {
  onPreferenceChange(scale.preference, () => apply(valueOn(scale)));
  apply(valueOn(scale));
}

export function followTextSize(): void {
  follow(codeSize, (pixels) =>
    document.documentElement.style.setProperty('--code-size', `${pixels}px`),
  );
  if (canZoom)
    follow(
      zoom,
      (percent) => void call('app.setZoom', { factor: percent / 100 }).catch(reportFailure),
    );
}
