const lists = '.virtual-rows[tabindex]';
/** Where the work of each pane is done. */
const panes = `${lists}, .cm-content, .commit-box-subject input, .bisect-end input, .bisect-verdicts > :first-child`;

/** Whether the keyboard is nowhere: what had it has gone, or has been put out of reach. */
export function isFocusLost(): boolean {
  return document.activeElement?.matches('body, [inert] *') ?? true;
}

/** Gives the keyboard to the first list of the view that is shown, if that has been drawn. */
export function focusView(): void {
  // Never an editor or a field, where a stray key would be typed.
  const first = `.view:not([inert]) :is(.resolver, ${lists}), .welcome button`;
  document.querySelector<HTMLElement>(first)?.focus({ preventScroll: true });
}

/** Does so as soon as it is drawn, unless the keyboard is somewhere by then. Gives a way to stop. */
export function focusViewWhenDrawn(within: Element): () => void {
  const attempt = () => {
    if (isFocusLost()) focusView();
    if (!isFocusLost()) observer.disconnect();
  };
  const observer = new MutationObserver(attempt);
  observer.observe(within, { childList: true, subtree: true });
  attempt();
  return () => observer.disconnect();
}

/** Tab stops at every control. This goes from pane to pane. */
export function focusNextPane(by: 1 | -1): void {
  const all = [...document.querySelectorAll<HTMLElement>(panes)].filter(
    (it) => !it.closest('[inert]'),
  );
  const from = document.activeElement ?? document.body;
  const side = by === 1 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  if (by === -1) all.reverse();
  const next = all.find((it) => from.compareDocumentPosition(it) & side && !it.contains(from));
  (next ?? all.at(0))?.focus();
}
