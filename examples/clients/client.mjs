// Enrol or verify a finger through the service, with Node.js 20 or later:
//     node client.mjs enrol|verify ID FILE
// `call` works in a browser too, if the service names the page's origin with --cors.
import { openAsBlob } from "node:fs";

const SERVICE = process.env.RIDGEMATCH_URL ?? "http://127.0.0.1:8000";
const TOKEN = process.env.RIDGEMATCH_TOKEN;

async function call(route, id, print) {
  const body = new FormData();
  body.append("id", id);
  body.append("prints", print);
  const headers = { Authorization: `Bearer ${TOKEN}` };
  const response = await fetch(`${SERVICE}/v1/${route}`, { method: "POST", headers, body });
  const answer = await response.json();
  if (!response.ok) throw new Error(`${answer.code}: ${answer.error}`);
  return answer;
}

try {
  const [route, id, file] = process.argv.slice(2);
  const answer = await call(route, id, await openAsBlob(file));
  console.log(JSON.stringify(answer));
  // "No match" and "nothing stored" are answers, with the status 200.
  process.exitCode = answer.match || answer.stored ? 0 : 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
