/** Whether the keyboard is nowhere: what had it has gone, or has been put out of reach. */
export function isFocusLost(): boolean {
  return document.activeElement?.matches('body, [inert] *') ?? true;
}

/** Gives the keyboard to the main list or text of the view that is shown. */
export function focusView(): void {
  const view = document.querySelector('.view:not([inert]), .welcome, .resolver');
  const main = view?.querySelector<HTMLElement>('.virtual-rows[tabindex], .result .cm-content');
  (main ?? view?.querySelector<HTMLElement>('button:enabled'))?.focus({ preventScroll: true });
}
