import { can, getSession } from "foyer-site";
import { ContinueWithGoogle, SignOutButton } from "foyer-site/react";
import { headers } from "next/headers";
import type { ReactNode } from "react";

export default async function Home(): Promise<ReactNode> {
  const result = await getSession(await headers());
  if (result.status === "unavailable") return <p>Sign-in is unavailable right now.</p>;
  if (result.status === "signed-out") return <ContinueWithGoogle />;
  return (
    <>
      <p>{result.user.email}</p>
      {can(result, "publish_posts") && <p>You may publish.</p>}
      <SignOutButton />
    </>
  );
}
