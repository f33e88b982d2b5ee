/** Calls `show` with shares of the time from 0 to 1, and gives a function that stops it. */
export function animate(milliseconds: number, show: (share: number) => void): () => void {
  const start = performance.now();
  const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const next = () => {
    const share = isStill ? 1 : Math.min((performance.now() - start) / milliseconds, 1);
    if (share < 1) request = requestAnimationFrame(next);
    show(share);
  };
  let request = requestAnimationFrame(next);
  return () => cancelAnimationFrame(request);
}
