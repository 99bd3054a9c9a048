// Follows the pointer from a press until it lets go, and scrolls when it nears an edge.

const [THRESHOLD, EDGE, SPEED] = [4, 28, 14];

interface Handlers {
  /** The pointer's place in the window. */
  onMove: (x: number, y: number) => void;
  /** `isDropped` is false after Escape, or if the pointer never left its place. */
  onEnd: (isDropped: boolean) => void;
}

/** `inset` is the width of the rows' names, which cover the left edge of `scroller`. */
export function drag(press: PointerEvent, scroller: HTMLElement, inset: number, { onMove, onEnd }: Handlers): void {
  const control = new AbortController();
  const listening = { signal: control.signal };
  let [x, y, hasMoved] = [press.clientX, press.clientY, false];

  function end(isDropped: boolean) {
    control.abort();
    onEnd(isDropped && hasMoved);
  }

  function scrollAtEdges() {
    if (control.signal.aborted) return;
    const box = scroller.getBoundingClientRect();
    const across = x > box.right - EDGE ? SPEED : x < box.left + inset ? -SPEED : 0;
    const down = y > box.bottom - EDGE / 2 ? SPEED : y < box.top + EDGE ? -SPEED : 0;
    if (across || down) {
      scroller.scrollBy(across, down);
      onMove(x, y);
    }
    requestAnimationFrame(scrollAtEdges);
  }

  function moved(event: PointerEvent) {
    [x, y] = [event.clientX, event.clientY];
    if (!hasMoved && Math.hypot(x - press.clientX, y - press.clientY) < THRESHOLD) return;
    if (!hasMoved) requestAnimationFrame(scrollAtEdges);
    hasMoved = true;
    onMove(x, y);
  }

  addEventListener("pointermove", moved, listening);
  addEventListener("pointerup", () => end(true), listening);
  addEventListener("pointercancel", () => end(false), listening);
  addEventListener("keydown", (event) => event.key === "Escape" && end(false), listening);
}
