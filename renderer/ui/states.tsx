import { CircleAlert, Info, LoaderCircle, TriangleAlert, type LucideIcon } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import type { Failure } from '../../core/service/contract/values';
import { Button } from './controls';
import { describeFailure } from './failure';
import './states.css';

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
  /** Buttons that lead on from here. */
  actions?: ReactNode;
}

export function EmptyState({ icon: Icon, title, children, actions }: EmptyStateProps) {
  return (
    <div className="empty-state">
      <Icon size={28} aria-hidden />
      <h2>{title}</h2>
      {children && <div className="muted selectable">{children}</div>}
      {actions && <div className="empty-state-actions">{actions}</div>}
    </div>
  );
}

interface ErrorStateProps {
  title: string;
  failure: Failure;
  actions?: ReactNode;
}

export function ErrorState({ title, failure, actions }: ErrorStateProps) {
  return (
    <div className="column error-state" role="alert">
      <EmptyState icon={CircleAlert} title={title} actions={actions}>
        {failure.message}
      </EmptyState>
    </div>
  );
}

/** Fades in late, so that a quick answer shows no flicker. */
export function LoadingState({ label }: { label: string }) {
  return (
    <div className="empty-state loading-state" role="status">
      <Spinner />
      <span className="muted">{label}</span>
    </div>
  );
}

export function Spinner() {
  return <LoaderCircle className="spinner" size={14} aria-hidden />;
}

const noticeIcons = { info: Info, warning: TriangleAlert, danger: CircleAlert };

interface NoticeProps {
  tone?: keyof typeof noticeIcons;
  /** Spans a pane from edge to edge. */
  flush?: boolean;
  children: ReactNode;
  actions?: ReactNode;
}

export function Notice({ tone = 'info', flush, children, actions }: NoticeProps) {
  const Icon = noticeIcons[tone];
  return (
    <div
      className={`notice ${tone} ${flush ? 'flush' : ''}`}
      role={tone === 'info' ? 'status' : 'alert'}
    >
      <Icon size={15} aria-hidden />
      <div className="spacer selectable">{children}</div>
      {actions}
    </div>
  );
}

/** Keeps a bug in one pane from blanking the window. */
export class Boundary extends Component<{ children: ReactNode }, { failure: Failure | null }> {
  override state = { failure: null };

  static getDerivedStateFromError(error: unknown) {
    return { failure: describeFailure(error) };
  }

  override render() {
    const { failure } = this.state;
    if (!failure) return this.props.children;
    const retry = <Button onClick={() => this.setState({ failure: null })}>Try Again</Button>;
    return <ErrorState title="This view could not be drawn" failure={failure} actions={retry} />;
  }
}
