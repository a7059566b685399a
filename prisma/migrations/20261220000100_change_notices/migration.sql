-- Instances cache sessions. These triggers tell all of them when a cached answer is out of date,
-- whichever program made the change.

-- The argument names the column that holds the user's id.
CREATE FUNCTION foyer_notify_user() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP <> 'INSERT' THEN
    PERFORM pg_notify('foyer', 'user ' || (to_jsonb(OLD) ->> TG_ARGV[0]));
  END IF;
  IF TG_OP <> 'DELETE' THEN
    PERFORM pg_notify('foyer', 'user ' || (to_jsonb(NEW) ->> TG_ARGV[0]));
  END IF;
  RETURN NULL;
END $$;

CREATE FUNCTION foyer_notify_token_user() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('foyer', 'user ' || "userId") FROM "Session" WHERE "id" = OLD."sessionId";
  RETURN NULL;
END $$;

-- The argument is the whole notice.
CREATE FUNCTION foyer_notify() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('foyer', TG_ARGV[0]);
  RETURN NULL;
END $$;

CREATE TRIGGER notify_update AFTER UPDATE ON "User" FOR EACH ROW
  WHEN (to_jsonb(OLD) - 'lastSignInAt' IS DISTINCT FROM to_jsonb(NEW) - 'lastSignInAt')
  EXECUTE FUNCTION foyer_notify_user('id');

-- Later activity only lengthens a session, and a cache asks again before it calls one idle.
CREATE TRIGGER notify_update AFTER UPDATE ON "Session" FOR EACH ROW
  WHEN (NEW."lastActiveAt" < OLD."lastActiveAt"
    OR to_jsonb(OLD) - 'lastActiveAt' IS DISTINCT FROM to_jsonb(NEW) - 'lastActiveAt')
  EXECUTE FUNCTION foyer_notify_user('userId');

CREATE TRIGGER notify_delete AFTER DELETE ON "Session" FOR EACH ROW
  EXECUTE FUNCTION foyer_notify_user('userId');

-- Refresh tokens are never cached, and expired tokens are refused without being told.
CREATE TRIGGER notify_change AFTER UPDATE OR DELETE ON "SessionToken" FOR EACH ROW
  WHEN (OLD."kind" <> 'refresh' AND (OLD."expiresAt" IS NULL OR OLD."expiresAt" > now()))
  EXECUTE FUNCTION foyer_notify_token_user();

CREATE TRIGGER notify_truncate AFTER TRUNCATE ON "SessionToken"
  EXECUTE FUNCTION foyer_notify('reset');
