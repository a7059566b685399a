import { getSession, signInUrl } from "foyer-site";
import { headers } from "next/headers";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";

export default async function Members(): Promise<ReactNode> {
  const request = await headers();
  const result = await getSession(request);
  if (result.status === "unavailable") return <p>Sign-in is unavailable right now.</p>;
  if (result.status === "signed-out") redirect(signInUrl(request, { returnTo: "/members" }));
  return <p>Welcome, {result.user.email}</p>;
}
