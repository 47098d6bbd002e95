import { useEffect, useLayoutEffect, useRef, useState, type RefObject } from 'react';
import type { DiffDocument } from '../model/diff-document';
import type { Finder } from '../model/finder';

interface SidewaysBarProps {
  document: DiffDocument;
  finder: Finder | null;
  view: RefObject<HTMLElement | null>;
  ref: RefObject<HTMLDivElement | null>;
}

const hitMargin = 48;
const settleMilliseconds = 40;

/** Scrolls the text of all lines together, while their gutters and the headers stay. */
export function SidewaysBar({ document, finder, view, ref }: SidewaysBarProps) {
  const [overflow, setOverflow] = useState(0);
  const shownHit = useRef<unknown>(null);

  useLayoutEffect(() => {
    setOverflow(0);
    ref.current!.scrollLeft = 0;
  }, [document, document.style, ref]);

  // Once drawing has paused, so that measuring never holds up a frame.
  useEffect(() => {
    const timer = setTimeout(() => {
      const [bar, element] = [ref.current!, view.current!];
      const texts = [...element.querySelectorAll<HTMLElement>('.diff-text')];
      const excess = texts.map((text) => text.offsetWidth - text.parentElement!.clientWidth);
      const needed = Math.max(0, ...excess);
      if (needed > overflow) return setOverflow(needed);
      const hit = finder?.hits[finder.current];
      const mark = element.querySelector('.current-hit');
      if (!mark || hit === shownHit.current) return;
      shownHit.current = hit;
      const { left, right } = mark.closest('.diff-code')!.getBoundingClientRect();
      const { x } = mark.getBoundingClientRect();
      if (x < left || x > right - hitMargin) bar.scrollLeft += x - (left + right) / 2;
    }, settleMilliseconds);
    return () => clearTimeout(timer);
  });

  const follow = () => view.current!.style.setProperty('--shift', `${-ref.current!.scrollLeft}px`);
  return (
    <div ref={ref} className="diff-sideways" tabIndex={-1} aria-hidden onScroll={follow}>
      <div style={{ width: `calc(100% + ${overflow}px)` }} />
    </div>
  );
}
