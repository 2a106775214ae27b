// Finds paths by what was typed, whatever the case and accents, as the server does for the collection.

/** @param {string} text */
function folded(text) {
  return text.normalize('NFD').replace(/[\u0300-\u036f]|\u3099|\u309a/gu, '').toLowerCase().replaceAll('ς', 'σ');
}

/**
 * The paths that hold the text as typed, or if none does, those that hold each of its words. Choices for all listed
 * files go by this, so the name of one folder must not also list others that only share its words.
 * @param {string[]} paths
 * @returns {(text: string) => Set<string>}
 */
export function pathFinder(paths) {
  const plain = paths.map(folded);
  /** @type {(words: string[]) => string[]} */
  const holding = words => paths.filter((_, i) => words.every(word => plain[i].includes(word)));
  return text => {
    const phrase = folded(text).trim();
    const found = holding([phrase]);
    return new Set(found.length > 0 ? found : holding(phrase.split(/\s+/u)));
  };
}
