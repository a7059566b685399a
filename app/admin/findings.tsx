import type { ReactNode } from "react";
import { Row } from "@/components/section";
import type { Finding } from "@/lib/platform/config/finding";
import { diagnoseRunningHub } from "@/lib/operations/doctor/running-hub";
import type { Translator } from "@/lib/platform/i18n/translate";

function FindingList({ t, findings }: { t: Translator; findings: Finding[] }): ReactNode {
  return (
    <ul className="rows">
      {findings.map(({ check, level, cause, fix }, index) => (
        <Row
          key={index}
          title={
            <>
              <span className={`badge ${level}`}>{t(`admin.doctor.levels.${level}`)}</span>{" "}
              <span lang="en">
                <strong>{check}</strong>: {cause}
              </span>
            </>
          }
          detail={fix && <span lang="en">{fix}</span>}
        />
      ))}
    </ul>
  );
}

/** The same findings, in the same English, as `foyer doctor`. */
export async function Findings({ t }: { t: Translator }): Promise<ReactNode> {
  const findings = await diagnoseRunningHub();
  const at = (...levels: Finding["level"][]): Finding[] =>
    levels.flatMap((level) => findings.filter((finding) => finding.level === level));
  const [problems, rest] = [at("error", "warning"), at("unknown", "ok")];
  return (
    <>
      {problems.length > 0 ? (
        <FindingList t={t} findings={problems} />
      ) : (
        <p>{t("admin.doctor.noProblems")}</p>
      )}
      <details>
        <summary>{t("admin.doctor.rest", { count: rest.length })}</summary>
        <FindingList t={t} findings={rest} />
      </details>
    </>
  );
}
