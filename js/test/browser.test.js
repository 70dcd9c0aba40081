import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, before, test } from "node:test";

import { compress } from "huffcodec";
import { chromium } from "playwright-core";

import { assertSame, goldenPath, huff, samples, wave } from "./support.js";

const installed = (name) => new URL(name, import.meta.resolve("huffcodec"));
const data = Buffer.concat(samples().map(([, bytes]) => bytes));
const packed = huff(["-c"], data).bytes;

let browser;
before(async () => {
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
after(() => browser.close());

/** Opens the page from the disk. It must make no request, and have no error. */
function pageTest(name, steps) {
  test(name, async () => {
    const page = await browser.newPage();
    await page.goto(installed("huff.html").href);
    const faults = [];
    page.on(
      "request",
      (request) => request.url().startsWith("blob:") || faults.push(request.url()),
    );
    page.on("pageerror", (error) => faults.push(error));
    page.on("console", (message) => faults.push(message.text()));
    await steps(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

const pick = (page, name, bytes, input = "#picker") =>
  page.setInputFiles(input, { name, mimeType: "text/plain", buffer: Buffer.from(bytes) });

async function drop(page, names, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([names, bytes]) => {
      const transfer = new DataTransfer();
      for (const name of names) transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [names, [...bytes]],
  );
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
}

async function assertSaves(page, name, bytes) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  assert.equal(download.suggestedFilename(), name);
  assertSame(readFileSync(await download.path()), bytes);
}

async function assertFails(page, cause) {
  await page.locator("#cause").waitFor();
  assert.match(await page.textContent("#cause"), cause);
  assert.ok(await page.isHidden("#save"));
}

pageTest("the page decompresses, and shows the sizes and what `huff info` finds", async (page) => {
  await pick(page, "survey.bin.huff", packed);
  await assertSaves(page, "survey.bin", data);
  const mebibytes = (bytes) => `${(bytes.length / 2 ** 20).toFixed(1)} MiB`;
  assert.equal(await page.textContent("#before"), mebibytes(packed));
  assert.equal(await page.textContent("#after"), mebibytes(data));
  const { transforms } = JSON.parse(huff(["info", "--json", "-"], packed).bytes);
  const shown = await page.locator("#findings td:first-child").allTextContents();
  assert.deepEqual(shown.sort(), Object.keys(transforms).sort());
});

pageTest("the page compresses any other file to the command's bytes", async (page) => {
  await pick(page, "survey.bin", data);
  await assertSaves(page, "survey.bin.huff", packed);
  await pick(page, "empty", []);
  await assertSaves(page, "empty.huff", huff(["-c"], "").bytes);
});

pageTest("a dropped file is known by its bytes, and its name stays text", async (page) => {
  const name = "<img src=x onerror=alert(1)><b>.huff";
  await drop(page, [name], compress(Buffer.from("hello")));
  await page.locator("#save").waitFor();
  assert.equal(await page.textContent("#name"), name);
  assert.equal(await page.locator("#name *, #save *").count(), 0);
  await drop(page, ["renamed"], compress(Buffer.from("hello")));
  await assertSaves(page, "renamed.out", Buffer.from("hello"));
});

pageTest("a bad file shows its cause and offers nothing, and the next one opens", async (page) => {
  await pick(page, "good.huff", packed);
  await page.locator("#save").waitFor();
  await pick(page, "cut.huff", packed.subarray(0, -100));
  await assertFails(page, /truncated/);
  await pick(page, "text.huff", Buffer.from("only text"));
  await assertFails(page, /not a huff file/);
  await drop(page, ["one", "two"], [1]);
  await assertFails(page, /one file at a time/);
  await pick(page, "good.huff", packed);
  await assertSaves(page, "good", data);
});

pageTest("the page asks for a base", async (page) => {
  const [path, base] = ["chosen-edited.huff", "base.bin"].map((name) =>
    goldenPath("with-base", name),
  );
  await page.setInputFiles("#picker", path);
  await assertFails(page, /against a base/);
  await pick(page, "other", [1, 2, 3], "#base-picker");
  await assertFails(page, /wrong base/);
  assert.ok(await page.isVisible("#base"));
  await page.setInputFiles("#base-picker", base);
  await assertSaves(page, "chosen-edited", huff(["-dc", "--base", base, path]).bytes);
});

pageTest("a long job shows progress, and can be cancelled meanwhile", async (page) => {
  const part = wave(Int16Array, 1 << 19, 5000, 9);
  await page.evaluate((part) => {
    const transfer = new DataTransfer();
    const blob = new Blob([Uint8Array.from(atob(part), (letter) => letter.charCodeAt(0))]);
    transfer.items.add(new File(Array(20_000).fill(blob), "20 GiB"));
    dispatchEvent(new DragEvent("drop", { dataTransfer: transfer }));
  }, part.toString("base64"));
  await page.locator("#progress:not([value='0'])[value]").waitFor();
  await page.click("#cancel");
  assert.ok(await page.isHidden("#job"));
  const long = Buffer.concat(Array(20).fill(part));
  await pick(page, "long.huff", compress(long, { level: "fast" }));
  await assertSaves(page, "long", long);
});

test("the package works in a browser, with no bundler", async (context) => {
  const server = createServer(({ url }, response) => {
    const isFile = /^\/\w+\.(js|wasm)$/.test(url);
    response.setHeader("Content-Type", url.endsWith(".js") ? "text/javascript" : "text/html");
    response.end(isFile ? readFileSync(installed(`.${url}`)) : "");
  }).listen(0, "127.0.0.1");
  context.after(() => server.close().closeAllConnections());
  await once(server, "listening");
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const sound = wave(Int16Array, 20_000, 5000, 9);
  const [there, back] = await page.evaluate(
    async (bytes) => {
      const { compress } = await import("/index.js");
      const { HuffCodec } = await import("/zarr.js");
      const packed = compress(Uint8Array.from(bytes));
      return [[...packed], [...new HuffCodec().decode(packed)]];
    },
    [...sound],
  );
  assertSame(Buffer.from(there), huff(["-c"], sound).bytes);
  assertSame(Buffer.from(back), sound);
});
