// The page of search results: definitions first, then the best passage of each section.
addEventListener("DOMContentLoaded", async () => {
  const MOST_RESULTS = 60;
  const WORDS_QUOTED = 45;
  const TOKEN = /\$[^$]*\$|[\p{L}\p{N}]+/gu;
  const query = new URLSearchParams(location.search).get("q")?.trim();
  if (!query) return;
  for (const box of document.querySelectorAll("input[name=q]")) box.value = query;

  const stemmer = new Stemmer();
  const known = new Map();
  function stem(word) {
    if (!known.has(word)) {
      const plain = word.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
      known.set(word, word[0] === "$" ? "$" : stemmer.stemWord(plain));
    }
    return known.get(word);
  }
  const stems = (text) => (text.replace(/['’]s\b/g, "").match(TOKEN) ?? []).map(stem);
  const asked = stems(query.replaceAll("$", ""));
  const telling = asked.filter((word) => !stopwords.includes(word));
  const wanted = telling.length ? telling : asked;
  const phrase = ` ${asked.join(" ")} `;
  const spaced = (text) => ` ${stems(text).join(" ")} `;

  function score({ text, section, defines = [], bold = [] }, page, matches) {
    const [words, heading] = [stems(text), stems(`${section} ${defines.join(" ")}`)];
    const hits = words.filter((word) => wanted.some((each) => matches(word, each))).length;
    const all = [...words, ...heading];
    if (!wanted.every((each) => all.some((word) => matches(word, each)))) return 0;
    const isGlossary = page.endsWith("glossary");
    const definition = Math.max(
      0,
      ...defines.map((term) => {
        if (spaced(term) === phrase) return isGlossary === !/[_.]/.test(query) ? 1000 : 90;
        return isGlossary && spaced(term).includes(phrase) ? 300 - term.length : 0;
      }),
    );
    return (
      1 +
      definition +
      // Stems cannot tell fit_weibull from fit_weibulls.
      50 * defines.some((term) => term.toLowerCase() === query.toLowerCase()) +
      100 * bold.some((term) => spaced(term) === phrase) +
      30 * spaced(section).includes(phrase) +
      20 * ` ${words.join(" ")} `.includes(phrase) +
      10 * page.includes("/chapters/") +
      Math.min(hits, 5)
    );
  }

  function search(matches) {
    const best = new Map();
    for (const { page, title, passages } of window.bookPages) {
      for (const passage of passages) {
        const found = { ...passage, page, title, score: score(passage, page, matches) };
        const key = `${page} ${passage.defines ?? passage.section}`;
        if (found.score > (best.get(key)?.score ?? 0)) best.set(key, found);
      }
    }
    return [...best.values()].sort((a, b) => b.score - a.score).map((r) => ({ ...r, matches }));
  }

  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  /** Return about `length` words around the first match, and the words that matched. */
  function quote(text, matches, length = Infinity) {
    const tokens = [...text.matchAll(TOKEN)];
    const isHit = (token) => wanted.some((each) => matches(stem(token[0]), each));
    const first = Math.max(Math.min(tokens.findIndex(isHit) - 12, tokens.length - length), 0);
    const shown = tokens.slice(first, first + length);
    const parts = first ? ["… "] : [];
    let at = first ? shown[0].index : 0;
    for (const token of shown) {
      const [word] = token;
      parts.push(text.slice(at, token.index));
      if (word[0] === "$")
        parts.push(make("span", { className: "math" }, `\\(${word.slice(1, -1)}\\)`));
      else parts.push(isHit(token) ? make("mark", { className: "highlighted" }, word) : word);
      at = token.index + word.length;
    }
    parts.push(first + length < tokens.length ? " …" : text.slice(at));
    return { parts, hits: tokens.filter(isHit).map(([word]) => word.toLowerCase()) };
  }

  function item({ page, at, title, section, defines, text, matches }) {
    const heading = defines?.join(", ") ?? section;
    const words = title.endsWith(heading) ? title : `${heading} · ${title}`;
    const [name, body] = [quote(words, matches), quote(text, matches, WORDS_QUOTED)];
    const find = new URLSearchParams({
      find: [...new Set([...body.hits, ...name.hits])].join(" "),
    });
    const link = make("a", { href: `${page}.html?${find}#${at}` }, ...name.parts);
    return make("li", {}, link, make("p", {}, ...body.parts));
  }

  let results = wanted.length ? search((word, each) => word === each) : [];
  if (wanted.length && !results.length) results = search((word, each) => word.startsWith(each));
  const more = results.length > MOST_RESULTS ? ` Here are the best ${MOST_RESULTS}.` : "";
  const summary = results.length
    ? `Found in ${results.length} place${results.length === 1 ? "" : "s"}.${more}`
    : "Nothing in the book has all of those words.";
  const list = make("ul", { className: "search" }, ...results.slice(0, MOST_RESULTS).map(item));
  document
    .querySelector("#search-results")
    .replaceChildren(make("p", { role: "status" }, summary), list);
  await window.MathJax?.startup?.promise;
  if (list.querySelector(".math:not(:has(mjx-container))"))
    await window.MathJax.typesetPromise([list]);
});
