/** What the browser keeps between visits. It may refuse, and then the page works without. */

export function recall<T>(key: string): T | null {
  try {
    return JSON.parse(localStorage.getItem(`patchscape ${key}`) ?? "null");
  } catch {
    return null;
  }
}

/** Null forgets it. The result says whether that worked. */
export function remember(key: string, value: unknown): boolean {
  try {
    if (value === null) localStorage.removeItem(`patchscape ${key}`);
    else localStorage.setItem(`patchscape ${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
