// Where the user was in each step of the history. The browser cannot return there by itself, as views fill in late.

/** @typedef {{scroll: number, listed: number, unfolded: boolean[], focus: number}} Place */

const FOCUSABLE = 'a, button';

/** The current step's name. Its dialogs share it. */
let step = '';

/** @returns {Place | null} */
function savedPlace() {
  try {
    return JSON.parse(sessionStorage.getItem(step) ?? 'null');
  } catch {
    return null;
  }
}

/** How many items the view's paged list had when the user left it. */
export function listedBefore() {
  return savedPlace()?.listed ?? 0;
}

/** @param {HTMLElement} main */
export function savePlace(main) {
  if (main.querySelector('[aria-busy]')) {
    return;
  }
  try {
    sessionStorage.setItem(step, JSON.stringify({
      scroll: scrollY,
      listed: main.querySelector('[data-paged]')?.childElementCount ?? 0,
      unfolded: [...main.querySelectorAll('details')].map(details => details.open),
      focus: [...main.querySelectorAll(FOCUSABLE)].findIndex(element => element === document.activeElement),
    }));
  } catch {
    // With storage forbidden or full, Back leads to the top.
  }
}

export function enterStep() {
  step = history.state?.step ?? `place-${Date.now()}-${Math.random()}`;
  history.replaceState({...history.state, step}, '');
}

/**
 * @param {HTMLElement} main
 * @param {AbortSignal} signal
 */
async function filledIn(main, signal) {
  while (main.querySelector('[aria-busy]') && !signal.aborted) {
    await new Promise(requestAnimationFrame);
  }
  const pictures = /** @type {NodeListOf<HTMLImageElement>} */ (main.querySelectorAll('img:not([loading])'));
  await Promise.allSettled([...pictures].map(picture => picture.decode()));
}

/**
 * @param {HTMLElement} main
 * @param {AbortSignal} signal
 */
export async function restorePlace(main, signal) {
  const place = savedPlace();
  if (!place) {
    return;
  }
  await filledIn(main, signal);
  const hasUserMoved = scrollY > 0 || document.activeElement?.matches('input, select');
  if (signal.aborted || hasUserMoved) {
    return;
  }
  const toggles = [...main.querySelectorAll('details')].filter((details, i) => !details.open && place.unfolded[i])
    .map(details => new Promise(resolve => {
      details.addEventListener('toggle', resolve, {once: true});
      details.open = true;
    }));
  await Promise.all(toggles);
  /** @type {HTMLElement | undefined} */ (main.querySelectorAll(FOCUSABLE)[place.focus])?.focus({preventScroll: true});
  scrollTo(0, place.scroll);
}
