import type { ReactNode } from "react";
import { Select } from "@/components/form";
import type { FormView } from "@/components/form-view";
import type { Policy } from "@/lib/flows/admin/sites";
import type { Translator } from "@/lib/platform/i18n/translate";

const POLICIES: Policy[] = ["open", "self-join", "members-only"];

export function PolicySelect({
  t,
  view,
  defaultValue,
}: {
  t: Translator;
  view: FormView;
  defaultValue?: Policy;
}): ReactNode {
  const options = POLICIES.map((policy): [string, string] => [policy, t(`admin.sites.policies.${policy}`)]);
  return (
    <Select
      view={view}
      name="policy"
      label={t("admin.sites.policy")}
      defaultValue={defaultValue}
      options={options}
    />
  );
}
