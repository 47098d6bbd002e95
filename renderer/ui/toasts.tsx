import { CircleAlert, CircleCheck, TriangleAlert, X } from 'lucide-react';
import { create } from 'zustand';
import { Button, IconButton } from './controls';
import { describeFailure } from './failure';
import './toasts.css';

interface Toast {
  message: string;
  /** A failure stays until it is dismissed. */
  isFailure?: boolean;
  /** A warning stays longer than plain news, and outlives the next message. */
  tone?: 'warning';
  action?: { label: string; run: () => void };
}

const visibleMilliseconds = 7000;
const maxFailures = 3;
const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));

/** A new message replaces the last, whose action may no longer apply. */
export function notify(toast: Toast): void {
  useToasts.setState(({ toasts }) => {
    const kept = toasts.filter(
      (old) => (old.isFailure || old.tone) && old.message !== toast.message,
    );
    return { toasts: [...kept.slice(1 - maxFailures), toast] };
  });
  if (!toast.isFailure)
    setTimeout(() => dismiss(toast), visibleMilliseconds * (toast.tone ? 2 : 1));
}

export function reportFailure(error: unknown): void {
  const { code, message } = describeFailure(error);
  if (code !== 'cancelled') notify({ message, isFailure: true });
}

function dismiss(toast: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((other) => other !== toast) }));
}

export function Toasts() {
  const toasts = useToasts((state) => state.toasts);
  return (
    <div className="toasts" aria-live="polite">
      {toasts.map((toast) => {
        const Icon = toast.isFailure ? CircleAlert : toast.tone ? TriangleAlert : CircleCheck;
        const act = () => {
          dismiss(toast);
          toast.action?.run();
        };
        return (
          <div
            key={toast.message}
            className={`toast ${toast.tone ?? ''}`}
            role={toast.isFailure ? 'alert' : 'status'}
          >
            <Icon size={15} aria-hidden />
            <span className="spacer selectable">{toast.message}</span>
            {toast.action && (
              <Button size="small" onClick={act}>
                {toast.action.label}
              </Button>
            )}
            <IconButton size="small" icon={X} label="Dismiss" onClick={() => dismiss(toast)} />
          </div>
        );
      })}
    </div>
  );
}
