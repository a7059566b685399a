import { requireCapability } from "foyer-site";

export async function GET(request: Request): Promise<Response> {
  const user = await requireCapability(request, "edit_posts");
  if (user instanceof Response) return user;
  return Response.json({ author: user.id });
}
