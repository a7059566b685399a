import type { Membership, SessionResult } from "foyer-site";
import { ContinueWithApple, ContinueWithGoogle, SignOutButton, type ButtonProps } from "foyer-site/react";
import type { ReactElement } from "react";
import { FRAGMENT_SCRIPT } from "./fragment-script";
import { Layout } from "./layout";
import type { Site } from "./site";

interface PageProps {
  site: Site;
  result: SessionResult;
}

const UNAVAILABLE = "Sign-in is unavailable right now. Please try again shortly.";

export function PublicPage({ site, result }: PageProps): ReactElement {
  return (
    <Layout
      site={site}
      title={site.name}
      lead="This site keeps no accounts of its own. It asks the hub who you are."
    >
      <SessionPanel site={site} result={result} />
    </Layout>
  );
}

export function MembersPage({ site, result }: PageProps): ReactElement {
  return (
    <Layout site={site} title={`${site.name} members`} lead="This page opens only for people the hub knows.">
      <SessionPanel site={site} result={result} />
    </Layout>
  );
}

export function EditPage({ site, result }: PageProps): ReactElement {
  return (
    <Layout
      site={site}
      title={`Edit ${site.name}`}
      lead="This page opens only for a role that may edit posts."
    >
      <SessionPanel site={site} result={result} />
    </Layout>
  );
}

/** The same HTML for every visitor: the hub's script does the rest. */
export function PlainPage({ site }: { site: Site }): ReactElement {
  return (
    <Layout
      site={site}
      title={`${site.name} in plain HTML`}
      lead="One script tag and one div, with no build step."
    >
      <div data-foyer-sign-in="" data-provider="google apple" data-theme="auto">
        {/* A hub that is down cannot serve its script either, and then this stays. */}
        <p className="fallback">{UNAVAILABLE}</p>
      </div>
      <script src={new URL("/foyer.js", site.hub).href} crossOrigin="anonymous" defer />
    </Layout>
  );
}

function SessionPanel({ site, result }: PageProps): ReactElement {
  if (result.status === "unavailable") {
    return (
      <>
        <h2>The hub is not answering</h2>
        <p role="status">{UNAVAILABLE}</p>
      </>
    );
  }

  const button: ButtonProps = {
    hubOrigin: site.hub.origin,
    mapped: site.mapped,
    returnTo: site.url,
    theme: "auto",
  };
  return (
    <>
      {result.status === "signed-in" ? (
        <>
          <h2>You are signed in</h2>
          <p className="email">{result.user.email}</p>
          <Standing membership={result.membership} />
          <div className="actions">
            <SignOutButton {...button} />
          </div>
        </>
      ) : (
        <>
          <h2>Welcome</h2>
          <p>One sign-in covers every site in the network, and brings you back to this page.</p>
          <div className="actions">
            <ContinueWithGoogle {...button} />
            <ContinueWithApple {...button} />
          </div>
        </>
      )}
      <p className="address">
        You are at <code>{site.url.host + site.url.pathname + site.url.search}</code>
      </p>
      <script>{FRAGMENT_SCRIPT}</script>
    </>
  );
}

function Standing({ membership }: { membership: Membership | null }): ReactElement {
  if (!membership)
    return (
      <p className="standing">You have no role here: this host is not registered, or you have not joined.</p>
    );
  const { role, capabilities, teams } = membership;
  return (
    <dl>
      <dt>Role</dt>
      <dd>{role}</dd>
      <dt>Capabilities</dt>
      <dd>{capabilities.join(", ") || "none"}</dd>
      <dt>Teams</dt>
      <dd>{teams.map((seat) => `${seat.team} (${seat.role})`).join(", ") || "none"}</dd>
    </dl>
  );
}
