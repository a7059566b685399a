import type { ReactElement, ReactNode } from "react";
import type { Site } from "./site";
import { stylesheet } from "./stylesheet";

const PAGES = [
  { path: "/", name: "Home" },
  { path: "/members", name: "Members" },
  { path: "/edit", name: "Edit" },
  { path: "/plain", name: "Plain HTML" },
];

interface LayoutProps {
  site: Site;
  title: string;
  lead: string;
  children: ReactNode;
}

export function Layout({ site, title, lead, children }: LayoutProps): ReactElement {
  return (
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${title} · Foyer sample site`}</title>
        <link rel="icon" href="data:," />
        <style>{stylesheet(site.hue)}</style>
      </head>
      <body>
        <header>
          <p className="brand">
            {site.name} <span className="badge">Sample site</span>
          </p>
          <nav aria-label="This site">
            {PAGES.map(({ path, name }) => (
              <a key={path} href={path} aria-current={path === site.url.pathname ? "page" : undefined}>
                {name}
              </a>
            ))}
          </nav>
        </header>
        <main>
          <h1>{title}</h1>
          <p className="lead">{lead}</p>
          <div className="card">{children}</div>
        </main>
        <footer>
          <p>Elsewhere in this Foyer network</p>
          <nav aria-label="The network">
            {site.neighbours.map(({ name, href }) => (
              <a key={href} href={href}>
                {name}
              </a>
            ))}
            <a href={new URL("/account", site.hub).href}>Your account</a>
          </nav>
        </footer>
      </body>
    </html>
  );
}
