-- A provider's id is text, so that a setting can add one.
ALTER TABLE "Identity" ALTER COLUMN "provider" TYPE TEXT;
ALTER TABLE "FormerIdentity" ALTER COLUMN "provider" TYPE TEXT;
ALTER TABLE "AddressContest" ALTER COLUMN "provider" TYPE TEXT;
DROP TYPE "Provider";

UPDATE "Attempt" SET "stage" = 'at ' || "stage" WHERE "stage" IN ('google', 'apple');

ALTER TABLE "Identity" ADD COLUMN "isDisabled" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN "statusReportedAt" TIMESTAMPTZ(3),
ADD COLUMN "tokensRevokedAt" TIMESTAMPTZ(3);

ALTER TABLE "Session" ADD COLUMN "factors" INTEGER NOT NULL DEFAULT 1;

-- No session has been opened without the second factor since that was turned on.
UPDATE "Session" s SET "factors" = 2 FROM "Totp" t WHERE t."userId" = s."userId" AND t."confirmedAt" < s."createdAt";

CREATE TABLE "ProviderEvent" (
    "provider" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "receivedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "ProviderEvent_pkey" PRIMARY KEY ("provider","hash")
);

CREATE INDEX "ProviderEvent_receivedAt_idx" ON "ProviderEvent"("receivedAt");

ALTER TABLE "FamiliarSource" RENAME TO "KnownSource";
ALTER TABLE "KnownSource" RENAME CONSTRAINT "FamiliarSource_pkey" TO "KnownSource_pkey";
ALTER TABLE "KnownSource" RENAME CONSTRAINT "FamiliarSource_userId_fkey" TO "KnownSource_userId_fkey";
ALTER INDEX "FamiliarSource_lastSeenAt_idx" RENAME TO "KnownSource_lastSeenAt_idx";
