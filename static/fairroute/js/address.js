// The address holds the selection, so that a reload or a bookmark shows the same.

export function asked(name) {
  return new URLSearchParams(location.search).get(name);
}

/** Sets these parts of the address's query; null takes one out. */
export function remember(changes) {
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) address.searchParams.delete(name);
    else address.searchParams.set(name, value);
  }
  address.hash = "";
  history.replaceState(null, "", address);
}
