// The ceiling: node:http sending one of Foyer's answers, byte for byte, without looking at the request.
import { createServer } from "node:http";

const [head = "", body = ""] = (process.env.ANSWER ?? "").split("\r\n\r\n");
const addedByNode = /^(date|connection|keep-alive):/i;
const headers = head
  .split("\r\n")
  .slice(1)
  .filter((line) => !addedByNode.test(line))
  .flatMap((line) => line.split(/: (.*)/, 2));

createServer({ keepAliveTimeout: 65_000 }, (_request, response) =>
  response.writeHead(200, headers).end(body),
).listen(Number(process.env.PORT), "127.0.0.1");
