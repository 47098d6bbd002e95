import type { ReactNode } from 'react';
import { revealControls } from '../../core/service/model/text';
import { Button } from '../ui/controls';
import { Meter } from '../ui/meter';
import { Notice } from '../ui/states';
import type { Reading } from './store';

interface CardProps {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function Card({ title, actions, children }: CardProps) {
  return (
    <section className="health-card" aria-label={title}>
      <header>
        <h2 className="spacer">{title}</h2>
        {actions}
      </header>
      {children}
    </section>
  );
}

/** How some work is getting on, or why it stopped. */
export function Status({ of: { progress, failure, cancel } }: { of: Reading<unknown> }) {
  if (failure && failure.code !== 'cancelled')
    return <Notice tone="danger">{revealControls(failure.message)}</Notice>;
  if (!progress) return null;
  return (
    <div className="health-progress">
      <Meter progress={progress} />
      <Button size="small" variant="quiet" onClick={cancel}>
        Cancel
      </Button>
    </div>
  );
}
