import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

/** The page holds nothing from the model. Its one script is all that may run, and nothing may be fetched. */
export function page(webview: vscode.Webview, folder: vscode.Uri): string {
  const nonce = randomUUID();
  const address = (file: string): string => webview.asWebviewUri(vscode.Uri.joinPath(folder, file)).toString();
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" nonce="${nonce}" href="${address("style.css")}">
  <title>IFC preview</title>
</head>
<body>
  <canvas id="canvas" tabindex="0" aria-label="The model in 3D. Drag to orbit, scroll to zoom, and press F to fit."></canvas>
  <svg id="axes" aria-label="The world's axes">
    <g class="x"><path/><text>X</text></g><g class="y"><path/><text>Y</text></g><g class="z"><path/><text>Z</text></g><circle r="3"/>
  </svg>
  <header>
    <details id="storeys" open hidden><summary>Storeys</summary><div id="storey-list"></div></details>
    <label id="legend" hidden title="Untick to see the model's own colours">
      <input id="colour" type="checkbox" checked>
      <span id="selected">Selected</span><span id="added">Added</span><span id="changed">Changed</span><span id="removed">Removed</span>
    </label>
    <label id="errors" hidden><input id="tint" type="checkbox" checked>Tint errors</label>
    <button id="focus" title="Zoom to the highlighted object (Z)" disabled>Zoom to object</button>
    <button id="fit" title="Show the whole model (F)">Fit</button>
  </header>
  <footer>
    <div id="caption" hidden></div>
    <div id="busy" hidden><span id="busy-text"></span><progress id="progress"></progress><button id="stop">Stop</button></div>
    <div id="notices" role="status"></div>
  </footer>
  <script nonce="${nonce}" src="${address("main.js")}"></script>
</body>
</html>`;
}
