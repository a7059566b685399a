-- AlterEnum
ALTER TYPE "TokenKind" ADD VALUE 'app_site';

-- AlterTable
ALTER TABLE "AuditEvent" ADD COLUMN     "actorId" UUID;

-- AlterTable
ALTER TABLE "Identity" ADD COLUMN     "needsProof" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "Membership" ADD COLUMN     "isSelfJoined" BOOLEAN NOT NULL DEFAULT false;

-- AlterTable
ALTER TABLE "Session" ADD COLUMN     "identityId" UUID;

-- AlterTable
ALTER TABLE "SessionToken" ADD COLUMN     "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP;

-- AlterTable
ALTER TABLE "User" ADD COLUMN     "emailVoucher" TEXT,
ADD COLUMN     "firstHashDigest" TEXT,
ADD COLUMN     "voucherIsAuthoritative" BOOLEAN NOT NULL DEFAULT false;

-- CreateTable
CREATE TABLE "FormerIdentity" (
    "userId" UUID NOT NULL,
    "provider" "Provider" NOT NULL,
    "subject" TEXT NOT NULL,
    "email" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "FormerIdentity_pkey" PRIMARY KEY ("userId","provider","subject")
);

-- CreateTable
CREATE TABLE "AddressContest" (
    "userId" UUID NOT NULL,
    "provider" "Provider" NOT NULL,
    "subject" TEXT NOT NULL,
    "name" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "AddressContest_pkey" PRIMARY KEY ("userId")
);

-- CreateTable
CREATE TABLE "WaitingRole" (
    "emailDigest" TEXT NOT NULL,
    "siteId" UUID NOT NULL,
    "role" TEXT NOT NULL,

    CONSTRAINT "WaitingRole_pkey" PRIMARY KEY ("emailDigest","siteId")
);

-- CreateIndex
CREATE INDEX "WaitingRole_siteId_idx" ON "WaitingRole"("siteId");

-- CreateIndex
CREATE INDEX "AuditEvent_actorId_idx" ON "AuditEvent"("actorId");

-- AddForeignKey
ALTER TABLE "FormerIdentity" ADD CONSTRAINT "FormerIdentity_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "AddressContest" ADD CONSTRAINT "AddressContest_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "WaitingRole" ADD CONSTRAINT "WaitingRole_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER FUNCTION foyer_notify_token_user() SET search_path FROM CURRENT;

-- An actor was named by address alone. It is whoever next moved away from that address, or else its holder today.
WITH moves AS MATERIALIZED (
  SELECT "userId", at, detail ->> 'from' AS email FROM "AuditEvent" WHERE type = 'email-changed'
), moved AS (
  SELECT DISTINCT ON (e.id) e.id, m."userId"
  FROM "AuditEvent" e JOIN moves m ON m.email = e.actor AND m.at >= e.at
  JOIN "User" u ON u.id = m."userId" AND u."createdAt" <= e.at
  ORDER BY e.id, m.at
)
UPDATE "AuditEvent" e SET "actorId" = moved."userId" FROM moved WHERE e.id = moved.id;

UPDATE "AuditEvent" e SET "actorId" = u.id FROM "User" u
WHERE e."actorId" IS NULL AND u.email = e.actor AND u."createdAt" <= e.at;

-- The people who are left have been deleted.
UPDATE "AuditEvent" SET actor = 'deleted user', address = NULL WHERE "actorId" IS NULL AND actor LIKE '%@%';

-- A pending account holds no address against anyone. With its old address back, the identity is followed at its next sign-in.
WITH void AS (
  DELETE FROM "EmailConflict" c USING "User" holder
  WHERE holder.id = c."holderId" AND holder.status = 'pending' RETURNING c."identityId"
)
UPDATE "Identity" i SET email = u.email FROM void, "User" u WHERE i.id = void."identityId" AND u.id = i."userId";

-- These subjects have moved on, and their users still have the address that they left.
INSERT INTO "FormerIdentity" ("userId", provider, subject, email)
SELECT u.id, i.provider, i.subject, u.email
FROM "EmailConflict" c JOIN "Identity" i ON i.id = c."identityId" JOIN "User" u ON u.id = i."userId";

-- The log tells that a provider was unlinked, though not which subject. That is enough to ask for proof.
INSERT INTO "FormerIdentity" ("userId", provider, subject)
SELECT DISTINCT "userId", (detail ->> 'provider')::"Provider", '' FROM "AuditEvent"
WHERE type = 'provider-unlinked' AND actor IS NULL AND "userId" IS NOT NULL AND detail ->> 'provider' IN ('google', 'apple');
