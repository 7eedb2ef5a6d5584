// Zooming and panning, by pointer and by keyboard. A point p of the unzoomed picture is at p·zoom + (x, y).

const MAX_ZOOM = 500;
const KEY_STEP = 60;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export function viewport(frame, onMove) {
  const view = { zoom: 1, x: 0, y: 0 };

  function pan(dx, dy) {
    view.x = clamp(view.x + dx, frame.clientWidth * (1 - view.zoom), 0);
    view.y = clamp(view.y + dy, frame.clientHeight * (1 - view.zoom), 0);
    frame.classList.toggle("zoomed", view.zoom > 1);
    onMove();
  }

  function zoomBy(factor, x = frame.clientWidth / 2, y = frame.clientHeight / 2) {
    const zoom = clamp(view.zoom * factor, 1, MAX_ZOOM);
    const shrink = 1 - zoom / view.zoom;
    view.zoom = zoom;
    pan((x - view.x) * shrink, (y - view.y) * shrink);
  }

  function place(event) {
    const box = frame.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  const reset = () => zoomBy(0);
  const keys = {
    "+": () => zoomBy(2),
    "=": () => zoomBy(2),
    "-": () => zoomBy(0.5),
    0: reset,
    ArrowLeft: () => pan(KEY_STEP, 0),
    ArrowRight: () => pan(-KEY_STEP, 0),
    ArrowUp: () => pan(0, KEY_STEP),
    ArrowDown: () => pan(0, -KEY_STEP),
  };
  frame.addEventListener("keydown", (event) => {
    if (!(event.key in keys) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  frame.addEventListener("wheel", (event) => {
    // Otherwise the wheel scrolls the page. A pinch on a touchpad comes with ctrlKey.
    if (!event.ctrlKey && document.activeElement !== frame) return;
    event.preventDefault();
    zoomBy(Math.exp(-event.deltaY / 300), ...place(event));
  });
  frame.addEventListener("dblclick", (event) => zoomBy(2, ...place(event)));
  frame.addEventListener("pointerdown", (event) => frame.setPointerCapture(event.pointerId));
  frame.addEventListener("pointermove", (event) => {
    if (frame.hasPointerCapture(event.pointerId)) pan(event.movementX, event.movementY);
  });
  return { view, zoomBy, reset, place };
}
