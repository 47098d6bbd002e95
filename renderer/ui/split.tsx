import type { ReactNode } from 'react';
import { Group, Panel, Separator, type Layout } from 'react-resizable-panels';
import { getPreference, setPreference } from '../api/preferences';
import './split.css';
import { Boundary } from './states';

interface SplitProps {
  /** The size is remembered under this name. */
  name: string;
  /** What the divider resizes, for screen readers. */
  label: string;
  orientation: 'horizontal' | 'vertical';
  /** Of the first pane: pixels, or a share such as `'45%'`. */
  defaultSize: number | string;
  minSizes: [first: number, second: number];
  /** Either may be null; the other then fills the space and keeps its state. */
  first: ReactNode;
  second: ReactNode;
}

export function Split({
  name,
  label,
  orientation,
  defaultSize,
  minSizes,
  first,
  second,
}: SplitProps) {
  const key = `split.${name}`;
  const [firstId, secondId] = [`${name}-first`, `${name}-second`];
  const isFixed = typeof defaultSize === 'number';
  const stored = getPreference(key, 0);
  const remember = (layout: Layout, { isUserInteraction }: { isUserInteraction: boolean }) => {
    if (isUserInteraction && first && second) setPreference(key, layout[firstId]);
  };
  return (
    <Group className="split" orientation={orientation} onLayoutChanged={remember}>
      {first && (
        <Panel
          id={firstId}
          defaultSize={stored > 0 ? `${stored}%` : defaultSize}
          minSize={minSizes[0]}
          groupResizeBehavior={isFixed && second ? 'preserve-pixel-size' : undefined}
        >
          <Boundary>{first}</Boundary>
        </Panel>
      )}
      {first && second && <Separator className={`split-line ${orientation}`} aria-label={label} />}
      {second && (
        <Panel id={secondId} minSize={minSizes[1]}>
          <Boundary>{second}</Boundary>
        </Panel>
      )}
    </Group>
  );
}
