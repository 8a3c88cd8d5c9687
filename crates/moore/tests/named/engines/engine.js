// Reads [pattern, search, words] cases as JSON, and prints the verdicts of JavaScript's RegExp.
const vm = require("vm");

/** @type {(text: string, flags: string) => RegExp | null} */
const compile = (text, flags) => {
  try {
    return new RegExp(text, flags);
  } catch {
    return null;
  }
};

/** @type {(entry: [string, boolean, string[]]) => (boolean | null)[] | null} */
const verdicts = ([text, search, words]) => {
  const whole = search ? text : `^(?:${text})$`;
  // Without the flag u, a letter is half a surrogate pair and \p is just p, so those cases have no verdict.
  const pattern = compile(whole, "u") ?? (/\\[pP]\{/.test(text) ? null : compile(whole, ""));
  /** @type {(word: string) => boolean | null} */
  const verdict = (word) => {
    // A search can stop between the halves of a pair too, which the standard forbids.
    const isSplit = (search || !pattern.unicode) && [...word].length !== word.length;
    return isSplit ? null : pattern.test(word);
  };
  try {
    // Backtracking can take for ever.
    return pattern && vm.runInNewContext("run()", { run: () => words.map(verdict) }, { timeout: 500 });
  } catch {
    return words.map(() => null);
  }
};

console.log(JSON.stringify(JSON.parse(require("fs").readFileSync(0, "utf8")).map(verdicts)));
