/** Runs in the page. A message posted in a frame's callback arrives once that frame is painted. */
export const measures = `
  window.list = document.querySelector('.commit-list');
  window.afterPaint = () => new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(0);
  });
  window.timeUntil = async (act, isDone) => {
    const started = performance.now();
    act();
    do await new Promise(requestAnimationFrame);
    while (!isDone() && performance.now() < started + 120000);
    if (!isDone()) throw new Error('The page never showed it');
    await afterPaint();
    return performance.now() - started;
  };
  window.pointAt = (line) => line.dispatchEvent(new PointerEvent('pointerover', { bubbles: true }));
  window.clickToDiff = (line) => timeUntil(
    () => line.dispatchEvent(new MouseEvent('mousedown', { bubbles: true })),
    () => document.querySelector('[data-shown-commit="' + line.dataset.commit + '"]'),
  );
  window.shownCommit = () => document.querySelector('[data-shown-commit]').dataset.shownCommit;
  window.arrowToDiff = (before = shownCommit()) => timeUntil(
    () => list.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowDown', bubbles: true })),
    () => shownCommit() !== before,
  );
  window.jumpTo = (share) => {
    const topCommit = () => list.querySelector('[data-commit]')?.dataset.commit;
    const before = topCommit();
    return timeUntil(
      () => {
        list.scrollTop = list.scrollHeight * share;
        list.dispatchEvent(new Event('scroll'));
      },
      () => topCommit() !== before && !list.querySelector('.is-loading'),
    );
  };
  window.scrollFrames = async (count, pixels) => {
    const times = [];
    while (times.length < count) {
      await new Promise(requestAnimationFrame);
      const started = performance.now();
      list.scrollTop += pixels;
      list.dispatchEvent(new Event('scroll'));
      await afterPaint();
      times.push(performance.now() - started);
    }
    return times;
  };`;
