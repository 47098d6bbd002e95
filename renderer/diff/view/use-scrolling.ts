import { useEffect, type RefObject } from 'react';
import type { DiffDocument } from '../model/diff-document';
import { heights } from '../model/shown-file';

/** A trackpad sends small steps and smooths them itself; a wheel's notches are larger. */
const smallestGlide = 50;
/** About two thirds of the remaining distance is covered in this time. */
const glideMilliseconds = 45;

/**
 * Scrolls by wheel and keys. The browser's own smooth scrolling will not do: it stops dead each
 * time a file loads or a wrapped row is measured, since the position must then be set.
 */
export function useScrolling(
  document: DiffDocument,
  view: RefObject<HTMLElement | null>,
  scrollSideways: (by: number) => void,
): void {
  useEffect(() => {
    const element = view.current!;
    const { scrollBy, stop } = glider(document);
    const page = () => document.viewHeight - heights.header - document.style.lineHeight;
    const onWheel = (event: WheelEvent) => {
      if (event.ctrlKey) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      const unit = [1, document.style.lineHeight, page()][event.deltaMode];
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) scrollSideways(event.deltaX * unit);
      else (event.shiftKey ? scrollSideways : scrollBy)(event.deltaY * unit);
    };
    const onKeyDown = (event: KeyboardEvent) => {
      const step = 2 * document.style.lineHeight;
      const moves: Record<string, (() => void) | undefined> = {
        ArrowDown: () => scrollBy(step),
        ArrowUp: () => scrollBy(-step),
        ArrowLeft: () => scrollSideways(-step),
        ArrowRight: () => scrollSideways(step),
        PageDown: () => scrollBy(page()),
        PageUp: () => scrollBy(-page()),
        ' ': () => scrollBy(event.shiftKey ? -page() : page()),
        Home: () => document.scrollTo(0),
        End: () => document.showEnd(),
      };
      const move = moves[event.key];
      if (!move || event.altKey || event.defaultPrevented || event.target !== element) return;
      event.preventDefault();
      move();
    };
    const listening = new AbortController();
    const { signal } = listening;
    element.addEventListener('wheel', onWheel, { capture: true, passive: false, signal });
    element.addEventListener('keydown', onKeyDown, { signal });
    return () => {
      listening.abort();
      stop();
    };
  }, [document, view, scrollSideways]);
}

function glider(document: DiffDocument) {
  let remaining = 0;
  let frame = 0;
  const move = (distance: number) => {
    const whole = Math.round(distance);
    remaining -= whole;
    if (whole !== 0) document.scrollTo(document.top + whole);
  };
  const glide = (since: number) => {
    frame = requestAnimationFrame(() => {
      const now = performance.now();
      const step = remaining * (1 - Math.exp((since - now) / glideMilliseconds));
      move(Math.abs(remaining) < 4 ? remaining : Math.sign(step) * Math.ceil(Math.abs(step)));
      if (Math.abs(remaining) >= 1) glide(now);
    });
  };
  const stop = () => cancelAnimationFrame(frame);
  const scrollBy = (distance: number) => {
    stop();
    remaining += distance;
    const isCalm = matchMedia('(prefers-reduced-motion: reduce)').matches;
    if (isCalm || Math.abs(remaining) < smallestGlide) move(remaining);
    else glide(performance.now());
  };
  return { scrollBy, stop };
}
