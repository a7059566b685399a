-- CreateEnum
CREATE TYPE "JoinPolicy" AS ENUM ('open', 'self_join', 'members_only');

-- AlterTable
ALTER TABLE "AuditEvent" ADD COLUMN     "siteId" UUID;

-- AlterTable
ALTER TABLE "SessionToken" ADD COLUMN     "siteId" UUID;

-- AlterTable
ALTER TABLE "User" ADD COLUMN     "metadata" JSONB NOT NULL DEFAULT '{}';

-- CreateTable
CREATE TABLE "Site" (
    "id" UUID NOT NULL,
    "slug" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "policy" "JoinPolicy" NOT NULL DEFAULT 'open',
    "writesNetworkMetadata" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Site_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "SiteHost" (
    "host" TEXT NOT NULL,
    "siteId" UUID NOT NULL,

    CONSTRAINT "SiteHost_pkey" PRIMARY KEY ("host")
);

-- CreateTable
CREATE TABLE "SiteKey" (
    "hash" TEXT NOT NULL,
    "siteId" UUID NOT NULL,
    "hint" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expiresAt" TIMESTAMPTZ(3),

    CONSTRAINT "SiteKey_pkey" PRIMARY KEY ("hash")
);

-- CreateTable
CREATE TABLE "SiteRole" (
    "siteId" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "capabilities" TEXT[],

    CONSTRAINT "SiteRole_pkey" PRIMARY KEY ("siteId","name")
);

-- CreateTable
CREATE TABLE "SiteDirectory" (
    "version" UUID NOT NULL,

    CONSTRAINT "SiteDirectory_pkey" PRIMARY KEY ("version")
);

-- CreateTable
CREATE TABLE "Membership" (
    "siteId" UUID NOT NULL,
    "userId" UUID NOT NULL,
    "role" TEXT NOT NULL,
    "metadata" JSONB NOT NULL DEFAULT '{}',
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Membership_pkey" PRIMARY KEY ("siteId","userId")
);

-- CreateTable
CREATE TABLE "Team" (
    "siteId" UUID NOT NULL,
    "slug" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Team_pkey" PRIMARY KEY ("siteId","slug")
);

-- CreateTable
CREATE TABLE "TeamMember" (
    "siteId" UUID NOT NULL,
    "teamSlug" TEXT NOT NULL,
    "userId" UUID NOT NULL,
    "role" TEXT NOT NULL,

    CONSTRAINT "TeamMember_pkey" PRIMARY KEY ("siteId","teamSlug","userId")
);

-- CreateTable
CREATE TABLE "Handoff" (
    "hash" TEXT NOT NULL,
    "sessionId" UUID NOT NULL,
    "siteId" UUID NOT NULL,
    "challenge" TEXT NOT NULL,
    "returnTo" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Handoff_pkey" PRIMARY KEY ("hash")
);

-- CreateIndex
CREATE UNIQUE INDEX "Site_slug_key" ON "Site"("slug");

-- CreateIndex
CREATE INDEX "SiteHost_siteId_idx" ON "SiteHost"("siteId");

-- CreateIndex
CREATE INDEX "SiteKey_siteId_idx" ON "SiteKey"("siteId");

-- CreateIndex
CREATE INDEX "Membership_userId_idx" ON "Membership"("userId");

-- CreateIndex
CREATE INDEX "TeamMember_userId_siteId_idx" ON "TeamMember"("userId", "siteId");

-- CreateIndex
CREATE INDEX "Handoff_sessionId_idx" ON "Handoff"("sessionId");

-- CreateIndex
CREATE INDEX "Handoff_expiresAt_idx" ON "Handoff"("expiresAt");

-- CreateIndex
CREATE INDEX "AuditEvent_siteId_at_idx" ON "AuditEvent"("siteId", "at");

-- CreateIndex
CREATE INDEX "SessionToken_siteId_idx" ON "SessionToken"("siteId");

-- AddForeignKey
ALTER TABLE "SessionToken" ADD CONSTRAINT "SessionToken_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "SiteHost" ADD CONSTRAINT "SiteHost_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "SiteKey" ADD CONSTRAINT "SiteKey_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "SiteRole" ADD CONSTRAINT "SiteRole_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Membership" ADD CONSTRAINT "Membership_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Membership" ADD CONSTRAINT "Membership_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Team" ADD CONSTRAINT "Team_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "TeamMember" ADD CONSTRAINT "TeamMember_siteId_teamSlug_fkey" FOREIGN KEY ("siteId", "teamSlug") REFERENCES "Team"("siteId", "slug") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "TeamMember" ADD CONSTRAINT "TeamMember_siteId_userId_fkey" FOREIGN KEY ("siteId", "userId") REFERENCES "Membership"("siteId", "userId") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Handoff" ADD CONSTRAINT "Handoff_sessionId_fkey" FOREIGN KEY ("sessionId") REFERENCES "Session"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Handoff" ADD CONSTRAINT "Handoff_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The hub's own site, to which every user belongs.
INSERT INTO "Site" ("id", "slug", "name") VALUES ('00000000-0000-7000-8000-000000000001', 'hub', 'Hub');
INSERT INTO "Membership" ("siteId", "userId", "role")
  SELECT '00000000-0000-7000-8000-000000000001', "id", 'subscriber' FROM "User" WHERE "status" <> 'pending';

-- Instances keep all sites in memory. The version lets one that hears no notices check its copy cheaply.
INSERT INTO "SiteDirectory" VALUES (gen_random_uuid());

CREATE FUNCTION foyer_sites_changed() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
  UPDATE "SiteDirectory" SET "version" = gen_random_uuid();
  PERFORM pg_notify('foyer', 'sites');
  RETURN NULL;
END $$;

CREATE TRIGGER notify_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON "Site"
  EXECUTE FUNCTION foyer_sites_changed();
CREATE TRIGGER notify_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON "SiteHost"
  EXECUTE FUNCTION foyer_sites_changed();
CREATE TRIGGER notify_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON "SiteRole"
  EXECUTE FUNCTION foyer_sites_changed();

-- A user who was written in this transaction and has never signed in is in no cache.
-- Skipping them keeps a large import from sending a notice for every row.
CREATE FUNCTION foyer_notify_new_member() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
  PERFORM pg_notify('foyer', 'user ' || NEW."userId") FROM "User"
    WHERE "id" = NEW."userId" AND ("lastSignInAt" IS NOT NULL OR xmin <> pg_current_xact_id()::xid);
  RETURN NULL;
END $$;

CREATE TRIGGER notify_insert AFTER INSERT ON "Membership" FOR EACH ROW
  EXECUTE FUNCTION foyer_notify_new_member();
CREATE TRIGGER notify_change AFTER UPDATE OF "siteId", "userId", "role" OR DELETE ON "Membership" FOR EACH ROW
  EXECUTE FUNCTION foyer_notify_user('userId');
CREATE TRIGGER notify_change AFTER INSERT OR UPDATE OR DELETE ON "TeamMember" FOR EACH ROW
  EXECUTE FUNCTION foyer_notify_user('userId');
CREATE TRIGGER notify_truncate AFTER TRUNCATE ON "TeamMember"
  EXECUTE FUNCTION foyer_notify('reset');
