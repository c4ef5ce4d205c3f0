// Runs the jobs of jobs.txt, which outside_test.go describes.
import fs from "node:fs";

function table(data) {
  const texts = data.toString().split("\0");
  return texts.slice(0, -1).flatMap((text, i) => (i % 2 ? [] : [[text, texts[i + 1]]]));
}

async function run(op, program, millis, nonce, method, url, bytes, given, headers, raw) {
  const module = await import(`./${program}/program.mjs`);
  const values = new Map(table(given));
  const credentials = new Proxy({}, { get: (_, name) => values.get(name.toLowerCase().replace(/value$/, "")) });
  const body = raw.length > 0 ? bytes : bytes.toString();
  if (`${op}` === "open") {
    return ["", module.openBody(body, credentials), ""];
  }
  const now = module[op].toString().includes("now = ") ? [new Date(Number(`${millis}`))] : [];
  const request = { method: `${method}`, url: `${url}`, headers: table(headers), body };
  const signed = module[op](request, credentials, ...now, `${nonce}` || undefined);
  return [signed?.url ?? "", signed?.body ?? "", Object.entries(signed?.headers ?? {}).flat().map((text) => `${text}\0`).join("")];
}

const hex = (data) => Buffer.from(data).toString("hex");
for (const line of fs.readFileSync("jobs.txt", "utf8").split("\n").slice(0, -1)) {
  try {
    console.log("ok", ...(await run(...line.split(" ").map((field) => Buffer.from(field, "hex")))).map(hex));
  } catch (error) {
    console.log(error instanceof ReferenceError ? "crash" : "error", hex(`${error}`));
  }
}
