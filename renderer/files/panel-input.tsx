import { useEffect, useRef, type ComponentProps } from 'react';
import { TextInput } from '../ui/controls';
import { useFiles } from './store';

/** The input at the head of a panel. It takes the keyboard when asked, and Down leads to the list. */
export function PanelInput(props: ComponentProps<typeof TextInput>) {
  const input = useRef<HTMLInputElement>(null);
  const wantsFocus = useFiles((state) => state.wantsFocus);
  useEffect(() => {
    if (!wantsFocus) return;
    useFiles.setState({ wantsFocus: false });
    input.current?.focus();
    input.current?.select();
  }, [wantsFocus]);
  return (
    <TextInput
      {...props}
      ref={input}
      onKeyDown={(event) => {
        props.onKeyDown?.(event);
        if (event.key !== 'ArrowDown') return;
        event.preventDefault();
        input.current
          ?.closest('.files-sidebar')
          ?.querySelector<HTMLElement>('.virtual-rows')
          ?.focus();
      }}
    />
  );
}
