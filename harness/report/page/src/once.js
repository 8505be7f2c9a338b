// Work that is done only if it is needed.

/** @type {<T>(make: () => T) => () => T} */
export function once(make) {
  /** @type {ReturnType<typeof make> | undefined} */
  let made;
  return () => (made ??= make());
}
