import { X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { Fragment, useState, type ReactNode } from 'react';
import { create } from 'zustand';
import { Button, IconButton } from './controls';
import './dialog.css';
import { describeFailure } from './failure';
import { focusView, isFocusLost } from './focus';
import { matchesShortcut } from './shortcut';
import { Notice } from './states';

const useDialogs = create<{ open: { key: number; element: ReactNode }[] }>(() => ({ open: [] }));
let lastKey = 0;
/** What last had the focus outside every dialog. */
let openerOfAll: Element | null = null;

/** Shows a dialog until it calls `close`, with its answer or with nothing. */
export function showDialog<Answer = void>(
  render: (close: (answer?: Answer) => void) => ReactNode,
): Promise<Answer | undefined> {
  const key = ++lastKey;
  if (document.activeElement?.matches(':not(body, .dialog, .dialog *)'))
    openerOfAll = document.activeElement;
  return new Promise((resolve) => {
    const element = render((answer) => {
      useDialogs.setState(({ open }) => ({ open: open.filter((dialog) => dialog.key !== key) }));
      resolve(answer);
    });
    useDialogs.setState(({ open }) => ({ open: [...open, { key, element }] }));
  });
}

export function isDialogOpen(): boolean {
  return useDialogs.getState().open.length > 0;
}

export function Dialogs() {
  const open = useDialogs((state) => state.open);
  return open.map(({ key, element }) => <Fragment key={key}>{element}</Fragment>);
}

interface DialogProps {
  title: string;
  onClose: () => void;
  width?: number;
  /** No heading and no padding, for content that draws its own. */
  bare?: boolean;
  children: ReactNode;
}

export function Dialog({ title, onClose, width = 460, bare, children }: DialogProps) {
  const [opener] = useState(() => document.activeElement);
  const restoreFocus = (event: Event) => {
    event.preventDefault();
    // One dialog may have taken the place of another, and the opener went with that.
    for (const it of [opener, isDialogOpen() ? null : openerOfAll])
      if (isFocusLost() && it instanceof HTMLElement) it.focus();
    if (isFocusLost() && !isDialogOpen()) focusView();
  };
  return (
    <Radix.Root open onOpenChange={() => onClose()}>
      <Radix.Portal>
        <div className="dialog-scrim">
          <Radix.Content
            className="dialog"
            style={{ width }}
            aria-describedby={undefined}
            onCloseAutoFocus={restoreFocus}
          >
            <Radix.Title className={bare ? 'visually-hidden' : 'dialog-title'}>{title}</Radix.Title>
            {bare ? children : <div className="dialog-body">{children}</div>}
            {!bare && (
              <IconButton
                className="dialog-close"
                icon={X}
                label="Close"
                onClick={() => onClose()}
              />
            )}
          </Radix.Content>
        </div>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface FormDialogProps extends Omit<DialogProps, 'bare'> {
  submitLabel: string;
  canSubmit?: boolean;
  danger?: boolean;
  /** At the other end of the row of buttons. */
  extraButtons?: ReactNode;
  /** The dialog closes once this succeeds. A failure is shown in place, with the input kept. */
  onSubmit: () => unknown;
}

export function FormDialog(props: FormDialogProps) {
  const {
    submitLabel,
    canSubmit = true,
    danger,
    onSubmit,
    extraButtons,
    children,
    ...dialog
  } = props;
  const [isBusy, setBusy] = useState(false);
  const [problem, setProblem] = useState<string | null>(null);
  const submit = async () => {
    setBusy(true);
    try {
      await onSubmit();
      dialog.onClose();
    } catch (error) {
      const { code, message } = describeFailure(error);
      setProblem(code === 'cancelled' ? null : message);
      setBusy(false);
    }
  };
  return (
    <Dialog {...dialog}>
      <form
        className="dialog-form"
        onKeyDown={(event) => {
          // Enter alone starts a new line in a message.
          const isOwn = event.currentTarget.contains(event.target as Node);
          if (!isOwn || event.defaultPrevented || !matchesShortcut(event.nativeEvent, 'Mod+Enter'))
            return;
          event.preventDefault();
          event.currentTarget.requestSubmit();
        }}
        onSubmit={(event) => {
          event.preventDefault();
          if (canSubmit && !isBusy) void submit();
        }}
      >
        {children}
        {problem && <Notice tone="danger">{problem}</Notice>}
        <div className="dialog-buttons">
          {extraButtons && <div className="dialog-extra">{extraButtons}</div>}
          <Button onClick={() => dialog.onClose()}>Cancel</Button>
          <Button
            type="submit"
            variant={danger ? 'danger' : 'primary'}
            disabled={!canSubmit}
            // It keeps the focus, for a dialog that opens meanwhile to give back.
            aria-disabled={isBusy || undefined}
          >
            {submitLabel}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

interface Question {
  title: string;
  body: ReactNode;
  confirmLabel: string;
  danger?: boolean;
}

/** Only for what cannot be undone, or needs a decision. Say exactly what would be lost. */
export async function askToConfirm({
  title,
  body,
  confirmLabel,
  danger,
}: Question): Promise<boolean> {
  const answer = await showDialog<true>((close) => (
    <FormDialog
      title={title}
      submitLabel={confirmLabel}
      danger={danger}
      onSubmit={() => close(true)}
      onClose={close}
    >
      <div className="selectable">{body}</div>
    </FormDialog>
  ));
  return answer === true;
}
