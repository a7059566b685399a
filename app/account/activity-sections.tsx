import type { ReactNode } from "react";
import { PageSection } from "@/app/page-section";
import { ButtonForm } from "@/components/form";
import { Row } from "@/components/section";
import { describeEvent, methodName } from "@/lib/domain/audit/describe";
import { formatMoment } from "@/lib/platform/i18n/format";
import type { AccountProps } from "./sensitive";

export function DevicesSection({ page, account, sessionId }: AccountProps): ReactNode {
  const { t, locale } = page;
  return (
    <PageSection
      page={page}
      id="devices"
      title={t("account.devices.title")}
      description={t("account.devices.about")}
    >
      <ul className="rows">
        {account.devices.map(({ id, kind, label, method, address, lastActiveAt }) => (
          <Row
            key={id}
            id={`device-${id}`}
            title={
              <>
                {[t(`account.devices.${kind}`), label].filter(Boolean).join(" · ")}{" "}
                {id === sessionId && <span className="badge">{t("account.devices.current")}</span>}
              </>
            }
            detail={[
              t("account.devices.lastActive", { when: formatMoment(lastActiveAt, locale) }),
              methodName(method, t),
              address,
            ].join(" · ")}
          >
            <ButtonForm
              view={page.form(id === sessionId ? "sign-out" : "account/sign-out-device")}
              carry={{ id }}
              describedBy={`device-${id}`}
            >
              {t("logout.title")}
            </ButtonForm>
          </Row>
        ))}
      </ul>
      <ButtonForm view={page.form("sign-out")} carry={{ everywhere: "1" }} tone="danger">
        {t("account.devices.everywhere")}
      </ButtonForm>
    </PageSection>
  );
}

export function ActivitySection({ page, account }: AccountProps): ReactNode {
  const { t, locale } = page;
  return (
    <PageSection
      page={page}
      id="activity"
      title={t("account.activity.title")}
      description={t("account.activity.about")}
    >
      <ul className="rows">
        {account.events.map((event) => (
          <Row
            key={event.id}
            title={describeEvent(event, t)}
            // An admin's address is not the person's to see.
            detail={[formatMoment(event.at, locale), !event.actor && event.address]
              .filter(Boolean)
              .join(" · ")}
          />
        ))}
      </ul>
    </PageSection>
  );
}
