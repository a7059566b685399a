import { SITE_ENDPOINTS } from "@/lib/flows/api/site-endpoints";

/** A path with `{placeholders}`, the method that it is meant for, and how its body is written. */
export interface Target {
  method: string;
  path: string;
  encoding: "json" | "form";
  /** Set where the endpoint refuses any other. */
  fields?: string[];
}

const sources = import.meta.glob("../../app/**/{route.ts,page.tsx}", {
  query: "?raw",
  import: "default",
  eager: true,
});
const formTables = import.meta.glob("../../app/forms/**/*-forms.ts", { eager: true });

const pathOf = (file: string) =>
  file.slice("../../app".length, file.lastIndexOf("/")).replace(/\[\.*(\w+)\]/g, "{$1}") || "/";

const routes = Object.entries(sources).flatMap(([file, source]) => {
  const path = pathOf(file);
  const methods = file.endsWith(".tsx") ? ["GET"] : (String(source).match(/\b(GET|POST)\b/g) ?? ["GET"]);
  const encoding = path.startsWith("/api/") || path.endsWith("/notifications") ? "json" : "form";
  return [...new Set(methods)].map((method): Target => ({ method, path, encoding }));
});

const forms = Object.entries(formTables).flatMap(([file, exported]) =>
  Object.entries(exported as Record<string, object>)
    .flatMap(([name, table]) => (name.endsWith("Forms") ? Object.keys(table) : []))
    .map((form): Target => ({
      method: "POST",
      path: pathOf(file).replace("{form}", form),
      encoding: "form",
    })),
);

const siteApi = SITE_ENDPOINTS.map(({ method, path }): Target => ({
  method,
  path,
  encoding: "json",
  fields: path.endsWith("/metadata") ? ["network", "site"] : undefined,
}));

/** Read from the code, so that a new page, route, form or endpoint is covered without anyone listing it. */
export const TARGETS: Target[] = [
  ...routes,
  ...forms,
  ...siteApi,
  { method: "POST", path: "/logout", encoding: "form" },
  ...["/foyer.css", "/_next/static/{file}", "/_next/data/{build}/{file}", "/_next/image", "/{page}"].map(
    (path): Target => ({ method: "GET", path, encoding: "form" }),
  ),
];
