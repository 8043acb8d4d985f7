import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { assetPath } from "../../files/assets.js";
import { html, type Markup, trusted } from "./markup.js";

/** One file that needs no other. Its policy lets it run only our script, and load nothing. */
export function page(title: string, body: Markup): string {
  const script = readFileSync(assetPath("dist", "page.js"), "utf8");
  const style = readFileSync(assetPath("dist", "page.css"), "utf8");
  const policy = `default-src 'none'; img-src data:; script-src '${hashOf(script)}'; style-src '${hashOf(style)}'`;
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <link rel="icon" href="data:,">
    <title>${title}</title>
    <style>${trusted(style)}</style>
    </head>
    <body>
    ${body}
    <script>${trusted(script)}</script>
    </body>
    </html>
  `.text;
}

function hashOf(text: string): string {
  return `sha256-${createHash("sha256").update(text).digest("base64")}`;
}
