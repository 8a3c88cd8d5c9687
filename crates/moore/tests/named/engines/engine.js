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

const hasModifiers = compile("(?i:a)", "") !== null;
const modes = compile("", "v") ? ["u", "v", ""] : ["u", ""];

/** @type {(entry: [string, boolean, string[]]) => (boolean | null)[] | null} */
const verdicts = ([written, search, words]) => {
  const unknown = words.map(() => null);
  // Flags for all of a pattern are given as flags, which older versions have too.
  const whole = /^\(\?([ims]+):(.*)\)$/s.exec(written);
  const isWrapped = whole !== null && modes.some((mode) => compile(whole[2], mode + whole[1]));
  const [text, flags] = isWrapped ? [whole[2], whole[1]] : [written, ""];
  const mode = modes.find((mode) => compile(text, mode + flags));
  const needsNewer = !hasModifiers && /\(\?[ims-]+:|(\(\?<[^=!].*){2}/s.test(text);
  // Older versions also fold a set operation's result, and not its operands.
  const foldsLate = !hasModifiers && mode === "v" && flags.includes("i");
  if (needsNewer || foldsLate || (modes.length < 3 && mode !== "u")) {
    return unknown;
  }
  if (mode === undefined) {
    return null;
  }
  // V8 lets the flag i leak out of a group, and does not fold the strings of a class.
  if (/\(\?[ms-]*i[ms-]*:/.test(text) || (flags.includes("i") && mode === "v" && text.includes("\\q"))) {
    return unknown;
  }
  const pattern = compile(search ? text : `(?<![\\s\\S])(?:${text})(?![\\s\\S])`, mode + flags + "y");
  /** @type {(word: string) => boolean | null} */
  const verdict = (word) => {
    const letters = [...word];
    // With no flag, a letter is half a surrogate pair.
    if (mode === "" && letters.length !== word.length) {
      return null;
    }
    // V8's own search can stop between two halves, which the standard forbids.
    const starts = search ? letters.map((_, index) => letters.slice(0, index + 1).join("").length) : [];
    return [0, ...starts].some((start) => {
      pattern.lastIndex = start;
      return pattern.test(word);
    });
  };
  try {
    // Backtracking can take for ever.
    context.run = () => words.map(verdict);
    return script.runInContext(context, { timeout: 500 });
  } catch {
    return unknown;
  }
};

const context = vm.createContext({});
const script = new vm.Script("run()");
console.log(JSON.stringify(JSON.parse(require("fs").readFileSync(0, "utf8")).map(verdicts)));
