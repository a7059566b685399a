import { createServer } from "node:http";

createServer((request, response) => {
  const header = (name: string): string => decodeURIComponent(String(request.headers[name]));
  const [role] = header("remote-groups").split(",");
  response.setHeader("content-type", "application/json");
  response.end(JSON.stringify({ id: header("remote-user"), name: header("remote-name"), role }));
}).listen(8080, "127.0.0.1");
