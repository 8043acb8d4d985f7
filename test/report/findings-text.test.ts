import { expect, test } from "vitest";
import { renderFindings } from "../../src/report/findings-text.js";
import { colorsFor, noColors, printable, printableJson } from "../../src/report/terminal.js";
import type { Finding } from "../../src/rules/finding.js";

const finding: Finding = {
  rule: "circular-import",
  severity: "error",
  file: "/p/shop/tax.py",
  line: 1,
  column: 23,
  endColumn: 27,
  message: "cannot import name 'Cart'",
  excerpt: "from shop.cart import Cart",
  chain: [
    { module: "shop.cart", file: "/p/shop/cart.py", line: 1 },
    { module: "shop.tax", file: "/p/shop/tax.py", line: 1 },
  ],
  cause: "it is half built",
  notes: ["order matters"],
  remedy: "import it later",
  command: "python -m shop.tax",
};

const render = (changes: Partial<Finding>) =>
  renderFindings([{ ...finding, ...changes }], { cwd: "/p", color: noColors }).split("\n");

test("a finding shows its place, excerpt, chain, cause and remedy", () => {
  expect(render({})).toEqual([
    "error[circular-import]: cannot import name 'Cart'",
    "  shop/tax.py:1:23",
    "  1 | from shop.cart import Cart",
    "    |                       ^^^^",
    "  chain: shop/cart.py:1 -> shop/tax.py:1",
    "  cause: it is half built",
    "  note: order matters",
    "  help: import it later",
    "  works: python -m shop.tax",
    "",
  ]);
});

test.each([
  ["a tab", "\tx.name", 4, 8, "      ^^^^"],
  ["wide characters", "日本.語", 4, 5, "     ^^"],
  ["a character beyond the basic plane", "'🐍'; y", 6, 7, "      ^"],
  ["a combining accent", "e\u0301 = z", 6, 7, "    ^"],
  ["an escaped control character", "'\x1b'; y", 6, 7, "        ^"],
])("carets stand under the right text after %s", (_, excerpt, column, endColumn, carets) => {
  expect(render({ excerpt, column, endColumn })[3]).toBe(`    | ${carets}`);
});

test("a very long line is cut around the carets", () => {
  const [, , source = "", carets = ""] = render({
    excerpt: `${"a".repeat(5000)}HERE${"b".repeat(5000)}`,
    column: 5001,
    endColumn: 5005,
  });
  expect(source.length).toBeLessThan(200);
  expect(carets.indexOf("^^^^")).toBe(source.indexOf("HERE"));
});

test("no control or bidirectional character gets through raw", () => {
  const hostile = "\x1b[2J\x9b\u202e\r";
  const fields = { message: `${hostile}.`, excerpt: hostile, cause: hostile, remedy: hostile, command: hostile };
  const text = render({ ...fields, file: `/p/${hostile}`, notes: [hostile] }).join("");
  expect(text).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  expect(printable(hostile)).toBe("\\x1b[2J\\x9b\\u202e\\r");
  expect(printableJson(hostile)).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  expect(JSON.parse(printableJson(hostile))).toBe(hostile);
});

test("colour is for terminals, and NO_COLOR wins", () => {
  expect(colorsFor({ isTTY: true }, {}).isColorSupported).toBe(true);
  expect(colorsFor({}, {}).isColorSupported).toBe(false);
  expect(colorsFor({}, { FORCE_COLOR: "1" }).isColorSupported).toBe(true);
  expect(colorsFor({ isTTY: true }, { NO_COLOR: "1", FORCE_COLOR: "1" }).isColorSupported).toBe(false);
});
