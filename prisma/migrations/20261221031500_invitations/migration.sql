ALTER TABLE "Site" ADD COLUMN "admitsInvitees" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "Invitation" (
    "id" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "siteId" UUID NOT NULL,
    "role" TEXT NOT NULL,
    "isFromOperator" BOOLEAN NOT NULL,
    "makerId" UUID,
    "keyHash" TEXT,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Invitation_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "Invitation_email_siteId_key" ON "Invitation"("email", "siteId");
CREATE INDEX "Invitation_siteId_idx" ON "Invitation"("siteId");
CREATE INDEX "Invitation_makerId_idx" ON "Invitation"("makerId");
CREATE INDEX "Invitation_expiresAt_idx" ON "Invitation"("expiresAt");

ALTER TABLE "Invitation" ADD CONSTRAINT "Invitation_siteId_fkey" FOREIGN KEY ("siteId") REFERENCES "Site"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "Invitation" ADD CONSTRAINT "Invitation_makerId_fkey" FOREIGN KEY ("makerId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;
