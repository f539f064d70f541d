// In an embedded view, a swipe up or down scrolls the page around it.
//
// The program would claim every touch as it begins. So a finger's first events are held back until it taps,
// moves sideways, rests, or is joined by another.

const REST_MS = 300;
const LEEWAY_PIXELS = 8;
const TYPES = ["pointerdown", "touchstart", "touchmove", "pointerup", "touchend", "pointercancel", "touchcancel"];

export function leaveSwipesToPage(canvas) {
  /** Who gets the present touch: "page", "program", or undefined while that is open. */
  let owner = "program";
  let held = [];
  let timer;

  function giveTo(chosen) {
    owner = chosen;
    clearTimeout(timer);
    if (owner === "program") held.forEach((event) => canvas.dispatchEvent(event));
    held = [];
  }

  function decide(event) {
    if (event.type === "pointerdown" && event.isPrimary) {
      timer = setTimeout(giveTo, REST_MS, "program");
      held = [event];
    } else if (event.type === "touchstart") {
      held.push(event);
    } else if (event.type === "touchmove") {
      const [across, down] = ["clientX", "clientY"].map((axis) => Math.abs(event.touches[0][axis] - held[0][axis]));
      if (Math.max(across, down) > LEEWAY_PIXELS) giveTo(across > down ? "program" : "page");
    } else {
      giveTo(event.type.endsWith("cancel") ? "page" : "program");
    }
  }

  function sort(event) {
    const isFinger = event.type.startsWith("touch") || event.pointerType === "touch";
    // What was held back passes here once more, untrusted.
    if (!isFinger || !event.isTrusted || event.target !== canvas) return;
    if (event.type === "pointerdown" && event.isPrimary) owner = undefined;
    if (!owner) decide(event);
    if (owner !== "program") event.stopPropagation();
    else if (event.type === "touchmove" && event.cancelable) event.preventDefault();
  }

  canvas.style.touchAction = "pan-y";
  for (const type of TYPES) addEventListener(type, sort, { capture: true, passive: false });
}
