import { z } from "zod";
import { guidFor } from "../claims";
import { MicrosoftError } from "./errors";

interface Tenant {
  id: string;
  domain?: string;
}

export const defaultTenant = { id: "d3f0a1b2-0000-4000-8000-000000000001", domain: "example.com" };
export const otherTenant = { id: "d3f0a1b2-0000-4000-8000-000000000002", domain: "example.net" };
/** The real tenant of all personal accounts. */
export const consumerTenantId = "9188040d-6c67-4c5b-b112-36a304b66dad";

/** What the first segment of a path stands for. */
export interface Authority {
  /** How its documents spell it: a domain becomes the tenant's ID. */
  segment: string;
  /** Missing for `common` and `organizations`. */
  tenantId?: string;
}

export class Tenants {
  /** Where work personas live: in the tenant that the client is limited to, if the simulator does not know it. */
  readonly homeId: string = defaultTenant.id;
  private readonly all: Tenant[] = [defaultTenant, otherTenant, { id: consumerTenantId }];

  constructor(clientTenant: string | undefined) {
    const name = clientTenant?.toLowerCase();
    if (!name || this.find(name)) return;
    this.homeId = z.guid().safeParse(name).data ?? guidFor(name);
    this.all.push({ id: this.homeId, domain: name });
  }

  authorityOf(path: string): Authority {
    const authority = this.find(path.split("/")[1]?.toLowerCase() ?? "");
    if (!authority) throw new MicrosoftError("tenant");
    return authority;
  }

  private find(name: string): Authority | undefined {
    if (name === "common" || name === "organizations") return { segment: name };
    if (name === "consumers") return { segment: name, tenantId: consumerTenantId };
    const tenant = this.all.find(({ id, domain }) => name === id || name === domain);
    return tenant && { segment: tenant.id, tenantId: tenant.id };
  }
}

export function findObstacle(
  { segment, tenantId }: Authority,
  accountTenant: unknown,
): "personalAccount" | "outsider" | undefined {
  if (segment === "organizations" && accountTenant === consumerTenantId) return "personalAccount";
  return tenantId && tenantId !== accountTenant ? "outsider" : undefined;
}
