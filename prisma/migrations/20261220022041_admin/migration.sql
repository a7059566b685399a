-- CreateTable
CREATE TABLE "DailyCount" (
    "day" DATE NOT NULL,
    "kind" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "count" INTEGER NOT NULL,

    CONSTRAINT "DailyCount_pkey" PRIMARY KEY ("day","kind","key")
);

-- CreateIndex
CREATE INDEX "User_isNetworkAdmin_idx" ON "User"("isNetworkAdmin");

-- For the admin's search by prefix. Prisma's schema cannot express these, and leaves them alone.
-- lib/admin/user-search.ts must use the very same expressions.
CREATE INDEX "User_search_email_idx" ON "User" ((lower("email") COLLATE "C"), "id");
CREATE INDEX "User_search_username_idx" ON "User" ((lower("username") COLLATE "C"), "id");
CREATE INDEX "User_search_name_idx" ON "User" ((lower("name") COLLATE "C"), "id");
CREATE INDEX "User_search_last_name_idx" ON "User" ((lower(split_part("name", ' ', -1)) COLLATE "C"), "id");
CREATE INDEX "User_search_domain_idx" ON "User" ((split_part("email", '@', 2) COLLATE "C"), "id");
