/** A teacher's text. It may have *emphasis*, **strong** words and http(s) links, and no markup. */

import { h } from "../dom";

const MARKED = new RegExp(
  [
    /\*\*(?<strong>[^*\s](?:[^*]*[^*\s])?)\*\*/,
    /(?<![\w*])\*(?<em>[^*\s](?:[^*]*[^*\s])?)\*(?![\w*])/,
    /\[(?<label>[^[\]]+)\]\((?<href>https?:\/\/[^\s()]+)\)/,
    /(?<bare>https?:\/\/[^\s<>"]*[^\s<>".,;:!?)])/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

export function inline(text: string): (Node | string)[] {
  const parts: (Node | string)[] = [];
  let done = 0;
  for (const { 0: whole, index, groups = {} } of text.matchAll(MARKED)) {
    const { strong, em, label, bare, href = bare } = groups;
    const link = { href, target: "_blank", rel: "noopener noreferrer" };
    const marked = href ? h("a", link, label ?? href) : h(em ? "em" : "strong", {}, em ?? strong);
    parts.push(text.slice(done, index), marked);
    done = index + whole.length;
  }
  return [...parts, text.slice(done)];
}

export function paragraphs(text: string, classes = ""): HTMLElement[] {
  return text
    .split(/\n+/)
    .filter(Boolean)
    .map((line) => h("p", classes, ...inline(line)));
}
